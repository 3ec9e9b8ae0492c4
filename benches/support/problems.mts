// The assignment problems that are timed, and the check of an answer.

import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { parseCsv, realFiles } from "../../tests/browser/support/files.ts";
import { scaledTrips } from "./trips.mts";

export interface Problem {
  name: string;
  /** Holds `net.tntp` and `trips.tntp`, and whatever the programs write. */
  folder: string;
  gap: number;
  /** The columns of each link's row. */
  links: number[][];
  /** Beckmann's objective at the equilibrium; unknown for a scaled demand. */
  objective: number | undefined;
}

/** A folder of `tntp/` by name. With `*2` after the name, its demand is doubled. */
export async function problem(name: string, gap: number, folder: string): Promise<Problem> {
  const [network = "", factor] = name.split("*");
  const [source = "", reference = ""] = realFiles("", `tntp/${network}`, "../reference/tntp.csv");
  const read = async (end: string) => {
    const file = (await readdir(source)).find((file) => file.endsWith(end));
    if (!file) throw new Error(`${source} has no file that ends in ${end}`);
    return readFile(join(source, file), "utf8");
  };
  const [net, trips] = [await read("_net.tntp"), await read("_trips.tntp")];
  await writeFile(join(folder, "net.tntp"), net);
  await writeFile(join(folder, "trips.tntp"), factor ? scaledTrips(trips, Number(factor)) : trips);
  const rows = net.split("\n").filter((line) => /^\s*\d/.test(line));
  const known = parseCsv(await readFile(reference, "utf8")).find((row) => row.network === name);
  const links = rows.map((row) =>
    row
      .trim()
      .split(/[\s;]+/)
      .map(Number),
  );
  return { name, folder, gap, links, objective: known && Number(known.beckmann) };
}

/** Beckmann's objective and the total time at `flows`, from the network's file alone. */
export function totals({ links }: Problem, flows: number[]): { objective: number; time: number } {
  let [objective, time] = [0, 0];
  links.forEach(([, , capacity = 1, , freeFlowTime = 0, b = 0, power = 0], link) => {
    const flow = Math.max(flows[link] ?? Number.NaN, 0);
    const delay = b === 0 ? 0 : b * (flow / capacity) ** power;
    objective += flow * freeFlowTime * (1 + delay / (power + 1));
    time += flow * freeFlowTime * (1 + delay);
  });
  return { objective, time };
}
