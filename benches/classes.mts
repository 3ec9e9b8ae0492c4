// Times three vehicle classes on Chicago Sketch beside one class, and beside AequilibraE's three, on one thread.
// Run with: cargo build --release && npm run bench --prefix tests/browser -- classes

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "../tests/browser/support/fixtures.ts";
import { figure, median, spread } from "./support/figures.mts";
import { type Problem, problem } from "./support/problems.mts";
import { aequilibrae, located } from "./support/programs.mts";
import { timed, WARDROP } from "./support/usage.mts";

const ROUNDS = Number(process.env.WARDROP_ROUNDS ?? 7);

/** Splits the demand so that each pair has its own mix, with about as many car equivalents in all as before. */
async function writeClasses({ folder, links }: Problem) {
  // The last column is the type of link, which is 1 for an arterial.
  const arterials = (every: number) =>
    links.flatMap((link, index) => (link[9] === 1 && index % every === 0 ? [index + 1] : []));
  const classes = [
    { name: "car", pce: 1, share: 0.7, barred: [] as number[] },
    { name: "motorcycle", pce: 0.4, share: 0.1, barred: arterials(53) },
    { name: "truck", pce: 2.5, share: 0.1, barred: arterials(23) },
  ];
  const trips = await readFile(join(folder, "trips.tntp"), "utf8");
  let state = 1;
  for (const { name, share } of classes) {
    const part = (_: string, before: string, volume: string) => {
      state = (state * 48271) % 2147483647;
      return `${before}${(Number(volume) * share * (0.5 + state / 2147483647)).toPrecision(4)}`;
    };
    const own = trips.replace(/<TOTAL OD FLOW>.*\n/, "").replace(/(\d\s*:\s+)([\d.]+)(?=\s*;)/g, part);
    await writeFile(join(folder, `trips_${name}.tntp`), own);
  }
  const row = ([from, to, capacity, , time, b, power]: number[], index: number) => {
    const modes = classes.filter(({ barred }) => !barred.includes(index + 1)).map(({ name }) => name[0]);
    return [index + 1, from, to, capacity, time, b, power, modes.join("")].join();
  };
  const tables = {
    "links.csv": ["link_id,from,to,capacity,free_flow_time,b,power,modes", ...links.map(row)],
    "classes.csv": ["class,pce,mode", ...classes.map(({ name, pce }) => [name, pce, name[0]].join())],
  };
  for (const [name, rows] of Object.entries(tables)) await writeFile(join(folder, name), rows.join("\n"));
  await writeFile(join(folder, "classes.json"), JSON.stringify(classes, ["name", "pce", "barred"]));
  return [...Object.keys(tables), ...classes.map(({ name }) => `--demand=trips_${name}.tntp`)];
}

test("three classes on Chicago Sketch", async () => {
  test.setTimeout(0);
  const folder = test.info().outputDir;
  await mkdir(folder, { recursive: true });
  const task = await problem("Chicago-Sketch", 1e-5, folder);
  const [one, three] = [["net.tntp", "trips.tntp"], await writeClasses(task)];
  const run = async (program: string, command: string, files: string[], gap: number) => {
    const { out, seconds } = await timed(folder, program, command, ...files, `--gap=${gap}`, "--threads=1", "--json");
    const found: { links?: { flow: number }[] } = JSON.parse(out);
    return { seconds, flows: found.links?.map(({ flow }) => flow) ?? [] };
  };

  const earlier = located("WARDROP_EARLIER");
  for (const command of ["assign", "poa"]) {
    const [ofClasses, ofEarlier]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const { seconds } = await run(WARDROP, command, one, 1e-10);
      ofClasses.push((await run(WARDROP, command, three, 1e-10)).seconds / seconds);
      if (!earlier.missing) ofEarlier.push(seconds / (await run(earlier.path, command, one, 1e-10)).seconds);
    }
    console.log(`${command} to 1e-10: three classes take ${spread(ofClasses)} times as long as one.`);
    if (!earlier.missing) console.log(`One class takes ${spread(ofEarlier)} of the earlier program's time.`);
  }

  const peer = aequilibrae("2000");
  if (peer.missing) return console.log(`AequilibraE is missing: ${peer.missing}.`);
  const theirs = await peer.solve(task);
  expect(theirs.gap).toBeLessThanOrEqual(task.gap);
  for (const gap of [task.gap, 1e-10]) {
    const runs: { seconds: number; flows: number[] }[] = [];
    for (let round = 0; round < ROUNDS; round++) runs.push(await run(WARDROP, "assign", three, gap));
    const off = Math.hypot(...theirs.flows.map((flow, link) => flow - (runs[0]?.flows[link] ?? 0)));
    expect(off / Math.hypot(...theirs.flows), "the distance between the flows").toBeLessThan(0.01);
    const share = median(runs.map(({ seconds }) => seconds)) / theirs.seconds;
    console.log(`To ${gap}: ${figure(share)} of AequilibraE's ${figure(theirs.seconds)} s to ${task.gap}.`);
  }
});
