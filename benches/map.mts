// Times the map of chicago-regional's 39,018 links: its frames while it is used, and its automatic layout.
// Run with: scripts/build && npm run bench --prefix tests/browser -- map

import { NetworkMap } from "../tests/browser/pages/map.ts";
import { realFiles } from "../tests/browser/support/files.ts";
import type { Page } from "../tests/browser/support/fixtures.ts";
import { test } from "../tests/browser/support/fixtures.ts";

const STEPS = 90;

/** Prints the times between frames while `use` runs, and apart from them the longest as the map comes to rest. */
async function frames(page: Page, what: string, use: (step: number) => Promise<unknown>) {
  const record = await page.evaluateHandle(() => {
    const record = { gaps: [] as number[], done: false };
    let last = performance.now();
    const tick = () => {
      const now = performance.now();
      record.gaps.push(now - last);
      last = now;
      return record.done || requestAnimationFrame(tick);
    };
    requestAnimationFrame(tick);
    return record;
  });
  const taken = async () => (await record.evaluate(({ gaps }) => gaps.splice(0))).sort((a, b) => a - b);
  for (let step = 0; step < STEPS; step++) {
    await use(step);
  }
  const moving = await taken();
  await page.waitForTimeout(1000);
  const resting = await taken();
  await record.evaluate((record) => Object.assign(record, { done: true }));
  const at = (gaps: number[], share: number) => gaps[Math.floor(share * (gaps.length - 1))]?.toFixed(0);
  const spread = `median ${at(moving, 0.5)} ms, 95th percentile ${at(moving, 0.95)} ms, longest ${at(moving, 1)} ms`;
  console.log(`${what}: ${spread}; coming to rest ${at(resting, 1)} ms.`);
}

test("frames of the map on chicago-regional", async ({ wardrop, page }) => {
  await wardrop.upload(realFiles("tntp/chicago-regional", "ChicagoRegional_net.tntp", "ChicagoRegional_node.tntp"));
  await wardrop.open("Map");
  const map = new NetworkMap(page);
  const { x, y } = await map.middle();
  const circle = (step: number) => page.mouse.move(x + 80 * Math.sin(step / 8), y + 80 - 80 * Math.cos(step / 8));
  const drag = async (what: string) => {
    await circle(0);
    await page.mouse.down();
    await frames(page, what, circle);
    await page.mouse.up();
  };
  await frames(page, "Hovering", circle);
  await drag("Dragging the whole network");
  await circle(0);
  await frames(page, "Zooming in", () => page.mouse.wheel(0, -10));
  await drag("Dragging close up");
  await frames(page, "Zooming out", () => page.mouse.wheel(0, 10));
});

test("the layout of chicago-regional without its coordinates", async ({ wardrop, page }) => {
  await wardrop.upload(realFiles("tntp/chicago-regional", "ChicagoRegional_net.tntp"));
  const start = performance.now();
  await wardrop.open("Map");
  await new NetworkMap(page).legend.waitFor({ timeout: 0 });
  console.log(`Laid out and drawn after ${((performance.now() - start) / 1000).toFixed(1)} s.`);
});
