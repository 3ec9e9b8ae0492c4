// A plain static host for dist/, which serves it from a sub-path as GitHub Pages would.

import { once } from "node:events";
import { cp, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { ROOT } from "./files.ts";

const SUB_PATH = "/some/folder/";
const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain",
  ".wasm": "application/wasm",
};

export interface Site {
  url: string;
  close(): void;
}

/** Serves a folder that holds a built site. */
export async function serveSite(folder: string = join(ROOT, "dist")): Promise<Site> {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const name = pathname.slice(SUB_PATH.length) || "index.html";
    const body =
      pathname.startsWith(SUB_PATH) && (await readFile(join(folder, decodeURIComponent(name))).catch(() => false));
    if (typeof body === "boolean") {
      response.writeHead(404).end();
    } else {
      response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${SUB_PATH}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Serves a copy of the site that a test may change, as a host would. */
export async function serveCopy(folder: string): Promise<Site> {
  await cp(join(ROOT, "dist"), folder, { recursive: true });
  return serveSite(folder);
}
