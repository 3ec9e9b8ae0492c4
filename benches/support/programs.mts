// The native programs that solve a problem: Wardrop, and its peers where their paths are given.

import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { ROOT } from "../../tests/browser/support/files.ts";
import type { Problem } from "./problems.mts";
import { timed, type Usage, WARDROP } from "./usage.mts";

export interface Answer extends Usage {
  flows: number[];
  /** The relative gap that the program says it reached. */
  gap: number;
}

export interface Program {
  name: string;
  /** Why it cannot be run. */
  missing?: string | undefined;
  solve(problem: Problem): Promise<Answer>;
}

export function located(variable: string): { path: string; missing: string | undefined } {
  const given = process.env[variable];
  const path = resolve(ROOT, given ?? "");
  return { path, missing: !given ? `${variable} is not set` : existsSync(path) ? undefined : `there is no ${path}` };
}

export function wardrop(threads: number): Program {
  return {
    name: `Wardrop, ${threads} thread${threads > 1 ? "s" : ""}`,
    missing: existsSync(WARDROP) ? undefined : `there is no ${WARDROP}; run cargo build --release`,
    async solve({ folder, gap }) {
      const flags = ["--json", `--gap=${gap}`, `--threads=${threads}`];
      const { out, ...usage } = await timed(folder, WARDROP, "assign", "net.tntp", "trips.tntp", ...flags);
      const found: { gap: number; links: { flow: number }[] } = JSON.parse(out);
      return { ...usage, gap: found.gap, flows: found.links.map(({ flow }) => flow) };
    },
  };
}

export function tapB(): Program {
  const { path, missing } = located("WARDROP_TAP_B");
  return {
    name: "tap-b",
    missing,
    async solve({ folder, gap }) {
      const parameters = [
        ...["<NETWORK FILE> net.tntp", "<TRIPS FILE> trips.tntp", "<FILE PATH> ./", "<FLOWS FILE> flows.txt"],
        ...[`<CONVERGENCE GAP> ${gap}`, "<NUMBER OF THREADS> 1", ""],
      ];
      await writeFile(join(folder, "parameters.txt"), parameters.join("\n"));
      const { out, ...usage } = await timed(folder, path, "parameters.txt");
      const flows = (await readFile(join(folder, "flows.txt"), "utf8")).matchAll(/^\(\d+,\d+\) (\S+)/gm);
      const reached = Number([...out.matchAll(/^Iteration \d+: gap ([^,]+)/gm)].at(-1)?.[1]);
      return { ...usage, gap: reached, flows: [...flows].map(([, flow]) => Number(flow)) };
    },
  };
}

export function aequilibrae(iterations = process.env.WARDROP_AEQUILIBRAE_ITERATIONS ?? "200"): Program {
  const { path, missing } = located("WARDROP_AEQUILIBRAE");
  return {
    name: "AequilibraE",
    missing,
    async solve({ folder, gap }) {
      const script = join(import.meta.dirname, "solve_with_aequilibrae.py");
      const usage = await timed(folder, path, script, String(gap), iterations);
      const found: { gap: number; flows: number[] } = JSON.parse(await readFile(join(folder, "flows.json"), "utf8"));
      return { ...usage, ...found };
    },
  };
}
