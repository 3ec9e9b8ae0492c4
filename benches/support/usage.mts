// The time and the memory that a program, or the page, takes. Memory is measured only on Linux.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../../tests/browser/support/files.ts";
import type { Browser } from "../../tests/browser/support/fixtures.ts";

const GNU_TIME = "/usr/bin/time";

/** The command line, as `cargo build --release` leaves it. */
export const WARDROP = resolve(ROOT, process.env.WARDROP_CLI ?? "target/release/wardrop");

export interface Usage {
  seconds: number;
  /** The peak of resident memory. */
  megabytes: number | undefined;
}

/** Runs a program in `folder`. A shell times it, since Node takes milliseconds to start a process. */
export async function timed(folder: string, ...command: string[]): Promise<Usage & { out: string; cpu: number }> {
  const measured = process.platform === "linux" && existsSync(GNU_TIME);
  const script = 'TIMEFORMAT="%3R %3U %3S"; time "$@" >out.txt 2>errors.txt';
  const [program = "", ...flags] = [
    ...(measured ? [GNU_TIME, "-f", "%M"] : []),
    "bash",
    "-c",
    script,
    "bash",
    ...command,
  ];
  const text = (name: string) => readFile(join(folder, name), "utf8");
  const { stderr } = await promisify(execFile)(program, flags, {
    cwd: folder,
    env: { ...process.env, LC_ALL: "C" },
  }).catch(async (error: { code: number }) => {
    throw new Error(`${command.join(" ")} ended with ${error.code}: ${(await text("errors.txt")).slice(-2000)}`);
  });
  const [seconds = 0, user = 0, system = 0, kilobytes] = stderr.trim().split(/\s+/).map(Number);
  return { seconds, cpu: user + system, megabytes: kilobytes && kilobytes / 1000, out: await text("out.txt") };
}

/** The peak memory and the CPU time of the page's process so far. Workers are threads of it. */
export async function pageUsage(browser: Browser): Promise<{ megabytes: number; busy: number }> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peak = async ({ id }: { id: number }) =>
    Number(/VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${id}/status`, "utf8").catch(() => ""))?.[1] ?? 0) / 1000;
  const pages = processInfo.filter(({ type }) => type === "renderer");
  return {
    megabytes: Math.max(...(await Promise.all(pages.map(peak)))),
    busy: Math.max(...pages.map(({ cpuTime }) => cpuTime)),
  };
}
