import { expect, test } from "./support/fixtures.ts";

test("views have addresses, and Back and Forward work", async ({ wardrop, page }) => {
  await wardrop.runExample("Braess");
  await wardrop.open("Demand");
  await expect(page).toHaveURL(/#\/demand$/);
  await page.goBack();
  await expect(wardrop.heading).toContainText("selfish routing adds");
  await page.goForward();
  await expect(wardrop.heading).toHaveText("Demand");
  await page.reload();
  await wardrop.finished();
  await expect(wardrop.heading).toHaveText("Demand");
});

test("an example can be run with the keyboard alone", async ({ wardrop, page }) => {
  await expect(wardrop.heading).toBeVisible();
  for (const key of ["Tab", "Enter", "Tab", "Enter"]) {
    await page.keyboard.press(key);
  }
  await expect(wardrop.heading).toContainText("adds 33 %");
  await expect(page.getByRole("main")).toBeFocused();
});

test("a bad setting is named, kept for correcting, and holds the run back", async ({ wardrop }) => {
  await wardrop.runExample("Pigou");
  await wardrop.set({ degree: "many" });
  await expect(wardrop.setting("degree")).toHaveAccessibleDescription(/"many" is not a whole number from 1 to 12/);
  await wardrop.open("Overview");
  await wardrop.runButton.click();
  await expect(wardrop.heading).toHaveText("Settings");
  await expect(wardrop.setting("degree")).toHaveValue("many");
  await wardrop.button("Reset all").click();
  await expect(wardrop.setting("degree")).toHaveValue("");
  await wardrop.run();
});
