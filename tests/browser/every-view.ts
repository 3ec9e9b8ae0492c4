// Takes a picture of every view, wide and narrow, light and dark, for someone to look through.
// They go to test-results/views/NETWORK/.

import { join } from "node:path";
import { tour } from "./pages/tour.ts";
import type { Wardrop } from "./pages/wardrop.ts";
import { loadCambridge } from "./support/cambridge.ts";
import { ROOT } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

const SCREENS = { narrow: { width: 390, height: 844 }, wide: { width: 1366, height: 768 } };

test.use({ viewport: SCREENS.wide, unfolded: false, reducedMotion: "reduce" });

async function photograph(wardrop: Wardrop, network: string) {
  const { page } = wardrop;
  let count = 0;
  await tour(wardrop, async (view) => {
    const name = `${String(++count).padStart(2, "0")}-${view.toLowerCase().replaceAll(/\W+/g, "-")}`;
    await page.mouse.move(0, 0);
    for (const [screen, size] of Object.entries(SCREENS)) {
      await page.setViewportSize(size);
      await page.evaluate(() => scrollTo(0, 0));
      for (const colorScheme of ["dark", "light"] as const) {
        await page.emulateMedia({ colorScheme });
        // The map is drawn in full only once it has come to rest.
        await page.waitForTimeout(300);
        const path = join(ROOT, "test-results/views", network, `${name}-${screen}-${colorScheme}.png`);
        await page.screenshot({ path, fullPage: view !== "Share" });
      }
    }
  });
}

test("Braess's network", async ({ wardrop }) => {
  await wardrop.runExample("Braess");
  await photograph(wardrop, "braess");
});

test("Cambridge", async ({ wardrop }) => {
  await loadCambridge(wardrop);
  await wardrop.run();
  await expect(wardrop.refining).toBeHidden({ timeout: 0 });
  await photograph(wardrop, "cambridge");
});
