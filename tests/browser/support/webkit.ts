// The system's WebKitGTK on a virtual screen, driven by the classic WebDriver protocol, which Playwright does not speak.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { expect } from "@playwright/test";

export interface WebKit {
  /** Sends a command of the session, and returns its value. */
  send<T>(path: string, body: object): Promise<T>;
  close(): Promise<void>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function startWebKit(): Promise<WebKit> {
  // The screen takes a free number, and prints it.
  const screen = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1366x768x24"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [[display], port] = await Promise.all([once(screen.stdout, "data"), freePort()]);
  const env = { ...process.env, DISPLAY: `:${String(display).trim()}` };
  const driver = spawn("WebKitWebDriver", [`--port=${port}`], { env, stdio: "ignore" });
  const stop = () => [driver, screen].map((program) => program.kill());
  const request = async (path: string, method: string, body?: object) => {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body ? JSON.stringify(body) : null });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  };
  try {
    await expect(() => request("/status", "GET")).toPass({ timeout: 30_000 });
    const session = `/session/${(await request("/session", "POST", { capabilities: {} })).sessionId}`;
    return {
      send: (path, body) => request(session + path, "POST", body),
      close: () => request(session, "DELETE").finally(stop),
    };
  } catch (error) {
    stop();
    throw error;
  }
}
