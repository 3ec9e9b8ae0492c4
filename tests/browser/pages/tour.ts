// Every view of the page in turn, for what must hold in all of them.

import { expect } from "@playwright/test";
import { STEPS, type Wardrop } from "./wardrop.ts";

/** Shows each view, each tool of Improve, each lesson and the Share dialog, and calls `look` once it has settled. */
export async function tour(wardrop: Wardrop, look: (name: string) => Promise<void>) {
  const { page } = wardrop;
  const main = page.getByRole("main");
  const settled = async (name: string) => {
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
    await expect(main.getByRole("progressbar")).toHaveCount(0, { timeout: 0 });
    await look(name);
  };
  for (const view of ["Start", ...Object.values(STEPS).flat()]) {
    // Without observations there is nothing to compare.
    if (view === "Compare the recipes" && (await page.getByRole("link", { name: view }).isHidden())) continue;
    await wardrop.open(view);
    await expect(page).toHaveTitle(`${view} · Wardrop`);
    await settled(view);
    for (const tool of (await main.getByRole("group", { name: "Tools" }).getByRole("button").all()).slice(1)) {
      await tool.click();
      await settled(`${view}, ${await tool.textContent()}`);
    }
  }
  await wardrop.open("Lessons");
  const links = main.locator("a[href^='#/lessons/']");
  await expect(links).toHaveCount(7);
  for (const address of await links.evaluateAll((all) => all.map((link) => link.getAttribute("href")))) {
    await wardrop.open("Lessons");
    await main.locator(`a[href='${address}']`).click();
    await expect(wardrop.heading).not.toHaveText("Lessons");
    await settled(`Lessons, ${address?.split("/").at(-1)}`);
  }
  await wardrop.open("Overview");
  await expect((await wardrop.share()).getByRole("button", { name: /^Save/ }).first()).toBeEnabled();
  await settled("Share");
  await page.keyboard.press("Escape");
}
