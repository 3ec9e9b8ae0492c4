// Takes the README's picture.

import { join } from "node:path";
import { ROOT } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

test.use({ viewport: { width: 1280, height: 690 }, deviceScaleFactor: 1.5, colorScheme: "light" });

test("the Overview of the synthetic city", async ({ wardrop, page }) => {
  await wardrop.runExample("Alderport");
  await expect(wardrop.refining).toBeHidden({ timeout: 0 });
  await page.mouse.move(0, 0);
  await expect(wardrop.card("Daily price of anarchy").drawing).toBeVisible();
  await page.screenshot({ path: join(ROOT, "docs/screenshot.png") });
});
