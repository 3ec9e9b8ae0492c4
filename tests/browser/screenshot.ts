// Takes the pictures of the manual and the README.

import { join } from "node:path";
import { NetworkMap } from "./pages/map.ts";
import { loadCambridgeFrom } from "./support/cambridge.ts";
import { ROOT } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

test.use({ viewport: { width: 1366, height: 768 }, colorScheme: "light", unfolded: false });

test("Cambridge and Braess's network", async ({ wardrop, page }) => {
  const take = async (name: string) => {
    await page.mouse.move(0, 0);
    await page.waitForTimeout(1000);
    await page.screenshot({ path: join(ROOT, `docs/pictures/${name}.png`) });
  };
  // The tutorial needs no file of zones.
  await loadCambridgeFrom(wardrop, "overpass_drive.json", "dft_aadf_by_direction.csv");
  await wardrop.card("Check the map").root.evaluate((card) => card.scrollIntoView());
  await take("data");
  await wardrop.set({ "mean-speed": "21" });
  await wardrop.run();
  await expect(wardrop.refining).toBeHidden({ timeout: 0 });
  await take("overview");
  await wardrop.open("Improve");
  await wardrop.button("Entry charge").click();
  for (const [right, down] of [
    [-45, -55],
    [30, 25],
  ] as const) {
    const { x, y } = await new NetworkMap(page).middle();
    await page.mouse.click(x + right, y + down);
  }
  await wardrop.button("Add to the scheme").click();
  await expect(page.getByRole("note", { name: "Range" })).toContainText(/\d/, { timeout: 0 });
  await page.evaluate(() => scrollTo(0, 0));
  await take("improve");
  await wardrop.runExample("Braess");
  await take("braess");
});
