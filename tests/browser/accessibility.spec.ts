// What must hold in every view: axe's rules, and a narrow screen.

import { AxeBuilder } from "@axe-core/playwright";
import { tour } from "./pages/tour.ts";
import { expect, test } from "./support/fixtures.ts";

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 360],
] as const) {
  test(`no view has a serious violation or scrolls sideways, in ${colorScheme} at ${width} px`, async ({
    wardrop,
    page,
  }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await page.setViewportSize({ width, height: 800 });
    const check = async (view: string) => {
      const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      const found = serious.map(({ id, nodes }) => `${id}: ${nodes[0]?.html} ${nodes[0]?.failureSummary}`);
      expect.soft(found, view).toEqual([]);
      const overflow = () => document.documentElement.scrollWidth - document.documentElement.clientWidth;
      expect.soft(await page.evaluate(overflow), view).toBe(0);
    };
    await expect(wardrop.heading).toBeVisible();
    await check("Start, with no data");
    await wardrop.set({ draws: "19" });
    await wardrop.runExample("Alderport");
    await expect(wardrop.refining).toBeHidden({ timeout: 0 });
    await tour(wardrop, check);
  });
}
