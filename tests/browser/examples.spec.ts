import { expect, test } from "./support/fixtures.ts";

test.use({ serviceWorkers: "allow" });

test("Pigou runs with one click, and loses a third", async ({ wardrop }) => {
  await wardrop.runExample("Pigou");
  await expect(wardrop.heading).toContainText("adds 33 %");
  await expect(wardrop.measure("Price of anarchy in the model")).toContainText("1.333");
});

test("Braess takes 80 minutes a driver, against 64.6875 at the optimum", async ({ wardrop }) => {
  await wardrop.runExample("Braess");
  const [day] = await wardrop.card("Days").csv();
  expect(Number(day?.user_total_time) / 4000).toBeCloseTo(80, 6);
  expect(Number(day?.system_total_time) / 4000).toBeCloseTo(64.6875, 6);
});

test("the city is labelled synthetic, and a day selected once is selected everywhere", async ({ wardrop, page }) => {
  await wardrop.set({ recipe: "paper" });
  await wardrop.runExample("Alderport");
  await expect(page.getByRole("banner")).toContainText("synthetic");
  await expect(wardrop.day.getByRole("option")).toHaveCount(30);

  await wardrop.card("Days").root.getByRole("button", { name: "2024-04-09" }).click();
  await expect(wardrop.day).toHaveValue("2024-04-09");
  await expect(wardrop.card(/^Zone costs.*2024-04-09/).drawing).toContainText("City Centre");

  await wardrop.open("Demand");
  await expect(wardrop.card(/^Modelled against observed.*2024-04-09/).drawing).toBeVisible();
  await wardrop.day.selectOption("2024-04-29");
  await wardrop.open("Overview");
  await expect(wardrop.card("Days").root.getByRole("button", { pressed: true })).toHaveText("2024-04-29");

  const chart = wardrop.card("Daily price of anarchy").drawing;
  await chart.click({ position: { x: 5, y: 120 } });
  await expect(wardrop.day).toHaveValue(/2024-04-0[1-3]/);

  await wardrop.open("Zones and links");
  const links = wardrop.card("All links");
  await expect(links.rows).toHaveCount(12);
  await links.root.getByRole("button", { name: "Road", exact: true }).click();
  const roads = () => links.rows.getByRole("button").allTextContents();
  const first = await roads();
  await links.root.getByRole("button", { name: "Next rows" }).click();
  await expect(links.root).toContainText("Rows 13 to 24");
  const both = [...first, ...(await roads())];
  expect([...new Set(both)].sort()).toEqual(both);
  await expect(page.getByText("links that the formulas rank highest were solved again")).toBeVisible({ timeout: 0 });
});
