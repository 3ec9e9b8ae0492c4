// Times studies of made-up towns of several sizes, in processor time on one thread and in the page.
// Also measures what merging zones changes.
// Run with: cargo build --release && scripts/build && npm run bench --prefix tests/browser -- growth

import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Wardrop } from "../tests/browser/pages/wardrop.ts";
import { loadCambridge } from "../tests/browser/support/cambridge.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";
import { figure } from "./support/figures.mts";
import { writeGrid } from "./support/grids.mts";
import { pageUsage, timed, WARDROP } from "./support/usage.mts";

test.beforeEach(() => mkdir(test.info().outputDir, { recursive: true }));

const inFolder = (...command: string[]) => timed(test.info().outputDir, ...command);
const study = (...flags: string[]) => inFolder(WARDROP, "study", "town", "--json", "--threads=1", ...flags);
const makeTown = (...sizes: number[]) =>
  inFolder("python3", join(import.meta.dirname, "support/town.py"), "town", ...sizes.map(String));

async function uploadTown(wardrop: Wardrop, ...sizes: number[]) {
  await makeTown(...sizes);
  await wardrop.upload(["town.osm", "counts.csv", "zones.geojson"].map((name) => test.info().outputPath("town", name)));
}

const TOWNS = {
  "a town of side 18": () => makeTown(18, 47, 81),
  "a town of side 55": () => makeTown(55, 47, 81),
  "a town of side 112": () => makeTown(112, 300, 256),
  "a grid of 100,000 links": async () => {
    await mkdir(test.info().outputPath("town"));
    await writeGrid(test.info().outputPath("town"), { side: 159, zones: 1000, counted: 200 });
  },
};

for (const [name, make] of Object.entries(TOWNS)) {
  test(`${name}, in solves`, async () => {
    test.setTimeout(0);
    await make();
    for (const draws of [0, 39]) {
      const { cpu, megabytes } = await study(`--draws=${draws}`);
      console.log(`With ${draws} draws: ${figure(cpu)} s, ${megabytes?.toFixed(0)} MB.`);
    }
    await inFolder(WARDROP, "study", "town", "--draws=0", "--out=estimated", "--export=tntp");
    const solver = process.env.WARDROP_EARLIER ?? WARDROP;
    const { cpu } = await inFolder(solver, "poa", "estimated/tntp", "--gap=1e-10", "--threads=1");
    console.log(`A solve: ${figure(cpu)} s.`);
  });
}

test("a town of 1,156 zones, merged and whole", async () => {
  await makeTown(45, 47, 1156);
  for (const most of [250, 500, 1000, 1156]) {
    const { seconds, out } = await study("--draws=0", `--most-zones=${most}`);
    console.log(`${most} zones: a loss of ${figure(100 * (JSON.parse(out).poa_model - 1))} % in ${figure(seconds)} s.`);
  }
});

test("a town of side 112 in the page", async ({ wardrop, page, browser }) => {
  test.setTimeout(0);
  await uploadTown(wardrop, 112, 300, 256);
  await wardrop.runButton.click();
  const start = performance.now();
  // The longest time for which nothing changes in the masthead, where the progress is shown.
  const pauses = await page.getByRole("banner").evaluateHandle((masthead) => {
    const seen = { last: performance.now(), longest: 0 };
    new MutationObserver(() => {
      [seen.longest, seen.last] = [Math.max(seen.longest, performance.now() - seen.last), performance.now()];
    }).observe(masthead, { attributes: true, characterData: true, childList: true, subtree: true });
    return seen;
  });
  const report = async (what: string) => {
    const [seconds, { longest }] = [(performance.now() - start) / 1000, await pauses.jsonValue()];
    const { megabytes } = await pageUsage(browser);
    console.log(
      `${what}: ${figure(seconds)} s, ${megabytes.toFixed(0)} MB, and at most ${figure(longest / 1000)} s without progress.`,
    );
  };
  await wardrop.finished();
  await report("The point estimate");
  await wardrop.refining.waitFor({ state: "detached", timeout: 0 });
  await expect(wardrop.fault).toHaveCount(0);
  await report("With intervals");
});

const IN_PAGE = {
  Cambridge: loadCambridge,
  "a town of side 32": (wardrop: Wardrop) => uploadTown(wardrop, 32, 47, 81),
};

for (const [name, load] of Object.entries(IN_PAGE)) {
  test(`${name} in the page, on one worker and on two`, async ({ wardrop, page }) => {
    for (const cores of [1, 2, 1, 2, 1, 2]) {
      await page.addInitScript(
        (value) => Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true }),
        cores,
      );
      await page.evaluate(() => sessionStorage.clear());
      await page.reload();
      await load(wardrop);
      await wardrop.runButton.click();
      // A locator is polled only twice a second, which is too coarse here.
      const [point, whole] = await page.getByRole("banner").evaluate(async (masthead) => {
        const start = performance.now();
        const secondsUntil = async (holds: (text: string) => boolean) => {
          while (!holds(masthead.textContent ?? "")) await new Promise((next) => setTimeout(next, 20));
          return (performance.now() - start) / 1000;
        };
        return [
          await secondsUntil((text) => text.includes("Refining the intervals in")),
          await secondsUntil((text) => !text.includes("Refining the intervals in")),
        ] as const;
      });
      await expect(wardrop.fault).toHaveCount(0);
      console.log(`On ${cores}: ${figure(point)} s, and ${figure(whole)} s with intervals.`);
    }
  });
}
