// Takes a picture of every view, wide and narrow, light and dark, for someone to look through.
// They go to test-results/views/NETWORK/.

import { join } from "node:path";
import type { Page } from "@playwright/test";
import { tour } from "./pages/tour.ts";
import type { Wardrop } from "./pages/wardrop.ts";
import { loadCambridge } from "./support/cambridge.ts";
import { ROOT } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";
import { CAMBRIDGE, PLACES, ROADS, search, standIn } from "./support/map-servers.ts";

const SCREENS = { narrow: { width: 390, height: 844 }, wide: { width: 1366, height: 768 } };

test.use({ viewport: SCREENS.wide, unfolded: false, reducedMotion: "reduce" });

/** Returns a function that takes the four pictures of a view. */
function camera(page: Page, folder: string) {
  let count = 0;
  return async (view: string) => {
    const name = `${String(++count).padStart(2, "0")}-${view.toLowerCase().replaceAll(/\W+/g, "-")}`;
    await page.mouse.move(0, 0);
    for (const [screen, size] of Object.entries(SCREENS)) {
      await page.setViewportSize(size);
      await page.evaluate(() => scrollTo(0, 0));
      for (const colorScheme of ["dark", "light"] as const) {
        await page.emulateMedia({ colorScheme });
        // The map is drawn in full only once it has come to rest.
        await page.waitForTimeout(300);
        const path = join(ROOT, "test-results/views", folder, `${name}-${screen}-${colorScheme}.png`);
        await page.screenshot({ path, fullPage: view !== "Share" });
      }
    }
  };
}

const photograph = (wardrop: Wardrop, network: string) => tour(wardrop, camera(wardrop.page, network));

test("Find my town", async ({ wardrop, page, tolerated }) => {
  await standIn(page, tolerated, `search = ${PLACES}\nroads = ${ROADS}`);
  const picture = camera(page, "find-town");
  await search(wardrop, "Cambridge");
  await wardrop.button(CAMBRIDGE.display_name).waitFor();
  await picture("Places");
  await wardrop.button(CAMBRIDGE.display_name).click();
  await picture("Box");
  await wardrop.button("Fetch the roads").click();
  await expect(wardrop.heading).toContainText(/sketch/i, { timeout: 0 });
  await picture("Sketch");
  await wardrop.button("Time a journey").click();
  await picture("Journey");
});

test("Braess's network", async ({ wardrop }) => {
  await wardrop.runExample("Braess");
  await photograph(wardrop, "braess");
});

test("Cambridge", async ({ wardrop }) => {
  await loadCambridge(wardrop, "bluetooth_segments.csv", "bluetooth_times.csv");
  await wardrop.set({ period: "AM" });
  await wardrop.run();
  await expect(wardrop.refining).toBeHidden({ timeout: 0 });
  await photograph(wardrop, "cambridge");
});
