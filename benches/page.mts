// Times a study in the page by each recipe, from Run to the last day: ema/i3, April 2012, PM.
// The targets on two cores are 60 s for Paper, and 30 s for Robust's point estimates.
// Run with: scripts/build && npm run bench --prefix tests/browser

import { realFiles } from "../tests/browser/support/files.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";

for (const recipe of ["paper", "robust"]) {
  test(`ema/i3, April PM, ${recipe}`, async ({ wardrop, page }) => {
    await wardrop.upload(realFiles("ema/i3", "links.csv", "nodes.csv", "flows.csv"));
    await wardrop.set({ recipe, period: "PM", from: "2012-04-01", to: "2012-04-30" });
    const blocks = await page.evaluateHandle(() => {
      const durations = [0];
      new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration))).observe({
        type: "longtask",
      });
      return durations;
    });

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
    console.log(
      `Longest block of the page's thread (0 if under 50 ms): ${Math.max(...(await blocks.jsonValue()))} ms.`,
    );
  });
}
