// Times the paper's study in the page, from Run to the last day: ema/i3, April 2012, PM.
// The target is 60 s on two cores. Run with: scripts/build && npm run bench --prefix tests/browser

import { realFiles } from "../tests/browser/support/files.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";

test("ema/i3, April PM, Paper recipe", async ({ wardrop, page }) => {
  await wardrop.upload(realFiles("ema/i3", "links.csv", "nodes.csv", "flows.csv"));
  await wardrop.set({ recipe: "paper", period: "PM", from: "2012-04-01", to: "2012-04-30" });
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

  await expect(wardrop.day.getByRole("option")).toHaveCount(30);
  const cores = await page.evaluate(() => navigator.hardwareConcurrency);
  console.log(`On ${cores} cores: the first day after ${firstDay} s, all 30 after ${allDays} s (target: 60 s).`);
  console.log(`Longest block of the page's thread (0 if under 50 ms): ${Math.max(...(await blocks.jsonValue()))} ms.`);
});
