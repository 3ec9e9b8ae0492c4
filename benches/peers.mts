// Times the user equilibrium in Wardrop, natively and in Chromium, and in its peers: in turn, on the same
// files, to the same gap. Every answer is checked. docs/performance.md lists the options.
// Run with: cargo build --release && scripts/build && npm run bench --prefix tests/browser -- peers

import { mkdir } from "node:fs/promises";
import { cpus } from "node:os";
import { expect, test } from "../tests/browser/support/fixtures.ts";
import { CLOCKS, chromium } from "./support/chromium.mts";
import { figure, median, spread } from "./support/figures.mts";
import { type Problem, problem, totals } from "./support/problems.mts";
import { type Answer, aequilibrae, type Program, tapB, wardrop } from "./support/programs.mts";

const NETWORKS =
  process.env.WARDROP_NETWORKS ?? "Anaheim,Barcelona,Winnipeg,Chicago-Sketch,Chicago-Sketch*2,Berlin-Center";
const ROUNDS = Number(process.env.WARDROP_ROUNDS ?? 5);
const GAP = Number(process.env.WARDROP_GAP ?? 1e-10);
/** A program that has spent this long on a network sits out its further rounds. */
const PATIENCE = Number(process.env.WARDROP_PATIENCE ?? 30);
/** tap-b writes six decimals of each flow. */
const ROUNDING = 1e-9;

/** Each round's time over that of the same round of `base`, or of its last. */
const ratios = (answers: Answer[], base: Answer[]) =>
  answers.map(({ seconds }, round) => seconds / (base[Math.min(round, base.length - 1)]?.seconds ?? Number.NaN));

/** Flows within a gap of the equilibrium have an objective within that share of their total time. */
function check(task: Problem, name: string, { flows, gap }: Answer) {
  const { objective, time } = totals(task, flows);
  // Without a reference, every answer is held to the first.
  task.objective ??= objective;
  const error = Math.abs(objective - task.objective) / time;
  expect.soft(error, `${name} on ${task.name}: the objective`).toBeLessThanOrEqual(Math.max(gap, GAP) + ROUNDING);
}

async function race(task: Problem, programs: Program[]): Promise<Map<Program, Answer[]>> {
  const answers = new Map<Program, Answer[]>(programs.map((program) => [program, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [program, own] of answers) {
      if (own.reduce((sum, { seconds }) => sum + seconds, 0) > PATIENCE) continue;
      const answer = await program.solve(task);
      check(task, program.name, answer);
      own.push(answer);
    }
  }
  return answers;
}

test("the equilibrium against peers", async ({ browser, site }, { outputDir }) => {
  test.setTimeout(0);
  expect(ROUNDS >= 1 && GAP > 0 && PATIENCE >= 0, "rounds, gap and patience are positive numbers").toBe(true);
  const [one, two, peer] = [wardrop(1), wardrop(2), tapB()];
  const own = [one, two, ...CLOCKS.map((from) => chromium(browser, site.url, from))];
  const all = [...own, peer, aequilibrae()];
  for (const { name, missing } of all) if (missing) console.log(`${name} is missing: ${missing}.`);
  console.log(`Gap ${GAP}, on ${cpus().length} cores of ${cpus()[0]?.model}, with Chromium ${browser.version()}.`);
  console.log("Medians, with the least and the most.\n");
  console.log(
    "| Network | Program | Rounds | Seconds | Of tap-b's time | Peak MB | Note |\n|---|---|---|---|---|---|---|",
  );

  const logRatios = new Map<Program, number[]>();
  await mkdir(outputDir, { recursive: true });
  for (const name of NETWORKS.split(",")) {
    const task = await problem(name, GAP, outputDir);
    const answers = await race(
      task,
      all.filter(({ missing }) => !missing),
    );
    const [alone, base] = [answers.get(one), answers.get(peer)];
    for (const [program, found] of answers) {
      const gap = Math.max(...found.map((answer) => answer.gap));
      const notes = gap <= GAP ? [] : [`stopped at gap ${gap.toExponential(1)}`];
      if (own.includes(program)) {
        expect.soft(gap, `${program.name} on ${name}: the gap`).toBeLessThanOrEqual(GAP);
        const same = found.every(({ flows }) => flows.every((flow, link) => flow === (alone ?? found)[0]?.flows[link]));
        expect.soft(same, `${program.name} on ${name}: the same bits as one thread`).toBe(true);
      }
      if (program === two && alone) notes.push(`${spread(ratios(alone, found))} times as fast as one`);
      const against = base && program !== peer ? ratios(found, base) : undefined;
      if (against && !name.includes("*"))
        logRatios.set(program, [...(logRatios.get(program) ?? []), Math.log(median(against))]);
      const seconds = spread(found.map((answer) => answer.seconds));
      const peak = Math.max(...found.map(({ megabytes }) => megabytes ?? 0))
        .toFixed(0)
        .replace(/^0$/, "");
      const cells = [name, program.name, found.length, seconds, against ? spread(against) : "", peak, notes.join("; ")];
      console.log(`| ${cells.join(" | ")} |`);
    }
  }
  console.log();
  for (const [{ name }, logs] of logRatios) {
    const mean = figure(Math.exp(logs.reduce((sum, log) => sum + log) / logs.length));
    console.log(`${name}: ${mean} of tap-b's time, in geometric mean over the ${logs.length} unscaled networks.`);
  }
});
