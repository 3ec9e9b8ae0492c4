// The main job in the system's own Firefox, driven by WebDriver BiDi.
// Playwright stays at 1.64: later ones send emulation.setMediaFeaturesOverride, which Firefox 153 ESR refuses.

import { firefox } from "@playwright/test";
import { Wardrop } from "./pages/wardrop.ts";
import { cliStudy } from "./support/cli.ts";
import { realFiles } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";
import { onPath } from "./support/programs.ts";

const executablePath = onPath("firefox", "firefox-esr");

test("Firefox studies ema/i3 from its files, and shows the command line's numbers", async ({ site }) => {
  test.skip(!executablePath && process.env.CI !== "true", "Firefox is not installed");
  const files = realFiles("ema/i3", "links.csv", "nodes.csv", "flows.csv");
  const settings = { period: "PM", from: "2012-04-01", to: "2012-04-30", draws: "0" };
  const browser = await firefox.launch({ channel: "moz-firefox", executablePath });
  try {
    const page = await browser.newPage();
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(site.url);
    const wardrop = new Wardrop(page);
    await wardrop.upload(files);
    await wardrop.set(settings);
    await wardrop.run();
    for (const title of ["Congestion curve f", "Daily price of anarchy", /^Zone costs/]) {
      await expect(wardrop.card(title).drawing).toBeVisible();
    }
    const days = await cliStudy(...files, ...Object.entries(settings).map(([key, value]) => `--${key}=${value}`));
    expect(days).toHaveLength(30);
    expect((await wardrop.card("Days").csv()).map((day) => Number(day.poa_model))).toEqual(
      days.map((day) => day.poa_model),
    );
    expect(errors).toEqual([]);
  } finally {
    await browser.close();
  }
});
