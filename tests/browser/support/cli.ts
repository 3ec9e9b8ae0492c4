// The command line, whose numbers the page must equal.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ROOT } from "./files.ts";

export interface CliDay {
  date: string;
  poa_observed: number;
  poa_model: number;
  poa_model_interval: [number, number] | null;
  flow_error: number;
  observed_total_time: number;
  user_total_time: number;
  system_total_time: number;
  zones: { id: string; observed: number; user: number; system: number }[];
}

/** What a command prints with `--json`, from the program that WARDROP_CLI names, or else through cargo. */
export async function cli<T>(name: string, ...args: string[]): Promise<T> {
  const built = process.env.WARDROP_CLI;
  const command = [...(built ? [] : ["run", "--quiet", "--locked", "--"]), name, "--json", ...args];
  const { stdout } = await promisify(execFile)(built ?? "cargo", command, { cwd: ROOT, maxBuffer: 2 ** 28 });
  return JSON.parse(stdout);
}

/** The days of `wardrop study`. */
export async function cliStudy(...args: string[]): Promise<CliDay[]> {
  return (await cli<{ days: CliDay[] }>("study", ...args)).days;
}
