// Times a study in the page by each recipe, from Run to the last day: ema/i3, April 2012, PM.
// The target on two cores is 10 s, for Paper and for Robust's point estimates.
// Then finds the longest block of the page's thread during a run of Chicago Sketch; the target is 200 ms.
// Run with: scripts/build && npm run bench --prefix tests/browser

import type { Wardrop } from "../tests/browser/pages/wardrop.ts";
import { loadCambridge } from "../tests/browser/support/cambridge.ts";
import { realFiles } from "../tests/browser/support/files.ts";
import type { Page } from "../tests/browser/support/fixtures.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";

/** The function that it returns gives the longest task of the page's thread since it was last called. */
async function watchBlocks(page: Page): Promise<() => Promise<number>> {
  const blocks = await page.evaluateHandle(() => {
    const durations: number[] = [];
    new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration))).observe({
      type: "longtask",
    });
    return durations;
  });
  return () => blocks.evaluate((durations) => Math.max(0, ...durations.splice(0)));
}

for (const recipe of ["paper", "robust"]) {
  test(`ema/i3, April PM, ${recipe}`, async ({ wardrop, page }) => {
    await wardrop.upload(realFiles("ema/i3", "links.csv", "nodes.csv", "flows.csv"));
    await wardrop.set({ recipe, period: "PM", from: "2012-04-01", to: "2012-04-30" });
    const longestBlock = await watchBlocks(page);

    const start = performance.now();
    const seconds = () => ((performance.now() - start) / 1000).toFixed(1);
    await wardrop.runButton.click();
    await wardrop.card("Days").root.waitFor({ timeout: 0 });
    const firstDay = seconds();
    await wardrop.finished();
    const allDays = seconds();
    await expect(wardrop.refining).toBeHidden({ timeout: 0 });
    const intervals = seconds();

    await expect(wardrop.day.getByRole("option")).toHaveCount(30);
    const cores = await page.evaluate(() => navigator.hardwareConcurrency);
    console.log(`On ${cores} cores: the first day after ${firstDay} s, all 30 after ${allDays} s.`);
    console.log(`Nothing left to refine after ${intervals} s.`);
    console.log(`Longest block of the page's thread (0 if under 50 ms): ${await longestBlock()} ms.`);
  });
}

const CHICAGO = {
  "from its demand": () =>
    realFiles("tntp/Chicago-Sketch", "ChicagoSketch_net.tntp", "ChicagoSketch_node.tntp", "ChicagoSketch_trips.tntp"),
  "with its counts": () => realFiles("gmns/Chicago_Sketch", "link.csv", "node.csv", "demand.csv", "measurement.csv"),
};

for (const [name, files] of Object.entries(CHICAGO)) {
  test(`Chicago Sketch, ${name}`, async ({ wardrop, page }) => {
    const longestBlock = await watchBlocks(page);
    const report = async (during: string) => {
      await page.waitForTimeout(1000);
      console.log(`Longest block ${during}: ${await longestBlock()} ms (0 if under 50 ms).`);
    };
    await wardrop.upload(files());
    await report("while reading");
    await wardrop.run();
    await wardrop.card("Days").root.waitFor({ timeout: 0 });
    await report("from Run to the finished Overview");
    await wardrop.open("Map");
    await report("opening the Map view");
  });
}

const TOWNS = {
  Cambridge: loadCambridge,
  Roanoke: async (wardrop: Wardrop) => {
    await wardrop.upload(realFiles("roanoke", "link.csv", "node.csv", "links_vol.csv", "zones.csv"));
    await wardrop.button("Fill in typical values by road type").click();
  },
};

for (const [name, load] of Object.entries(TOWNS)) {
  test(`${name}, to its first result and to its intervals`, async ({ wardrop }) => {
    await load(wardrop);
    await expect(wardrop.card("In use").root).toBeVisible();
    await wardrop.page.waitForTimeout(3000);
    const start = performance.now();
    const seconds = () => ((performance.now() - start) / 1000).toFixed(1);
    await wardrop.run();
    const first = seconds();
    await expect(wardrop.refining).toBeHidden({ timeout: 0 });
    console.log(`The first result after ${first} s, and its intervals after ${seconds()} s.`);
  });
}
