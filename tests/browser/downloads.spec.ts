import { Card } from "./pages/card.ts";
import { expect, test } from "./support/fixtures.ts";

test("every figure saves as SVG and as CSV, and has its table", async ({ wardrop, page }) => {
  await wardrop.runExample("Braess");
  await wardrop.open("Zones and links");
  await expect(wardrop.card("All sensitivities").root).toBeVisible();
  const figures = await page.locator("section:has(> figure)").all();
  expect(figures.length).toBeGreaterThanOrEqual(5);

  for (const card of figures.map((root) => new Card(root))) {
    const { name, text } = await card.save("SVG");
    expect(name).toMatch(/^\w+\.svg$/);
    const parsed = await page.evaluate((svg) => {
      const { documentElement } = new DOMParser().parseFromString(svg, "image/svg+xml");
      return [documentElement.localName, documentElement.querySelector("parsererror") === null];
    }, text);
    expect(parsed).toEqual(["svg", true]);

    const rows = await card.csv();
    expect(rows.length).toBeGreaterThan(0);
    await card.root.getByText("The numbers, as a table").click();
    await expect(card.rows).toHaveCount(Math.min(rows.length, 12));
  }
});

test("a saved table holds the numbers in full", async ({ wardrop }) => {
  await wardrop.runExample("Pigou");
  const [day] = await wardrop.card("Days").csv();
  expect(Number(day?.poa_model)).toBeCloseTo(4 / 3, 9);
  await wardrop.open("Demand");
  expect(await wardrop.card("Demand matrix").csv()).toEqual([{ origin: "Home", destination: "Work", demand: "1000" }]);
});
