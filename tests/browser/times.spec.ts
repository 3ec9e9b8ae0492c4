// Measured travel times: on the map, in the answer and in the report, and typed in one at a time.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { NetworkMap } from "./pages/map.ts";
import { loadCambridge } from "./support/cambridge.ts";
import { cli } from "./support/cli.ts";
import { download } from "./support/download.ts";
import { ROOT } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

test("Cambridge runs from its Bluetooth journeys to a report that leads with its speed", async ({ wardrop, page }) => {
  const files = await loadCambridge(wardrop, "bluetooth_segments.csv", "bluetooth_times.csv");
  const card = wardrop.card("Check the map").root;
  await expect(card.getByRole("list", { name: "Timed segments" })).toContainText(/Placed: \d\d/);
  await wardrop.button("Next timed segment").click();
  await expect(card.getByRole("status", { name: "Selected segment" })).toContainText("Doubtful: ");

  await wardrop.set({ draws: "0" });
  await wardrop.run();
  const found = await cli<{ street_speed: number }>("study", ...files, "--where", "year=2015", "--draws", "0");
  const lead = new RegExp(`traffic moves at ${found.street_speed.toFixed(0)}\\skm/h`);
  await expect(wardrop.heading).toContainText(lead);
  await new NetworkMap(page).show("Model against speeds");
  await expect(page.getByRole("main")).toContainText("too slow");
  await wardrop.unfold("The verdict in full");
  const fitted = page.getByRole("row").filter({ hasText: "Journeys" }).filter({ hasText: "fitted" });
  await expect(fitted).toContainText("pass");

  const report = await readFile(await (await download(wardrop.button("Report"))).path(), "utf8");
  expect(report).toMatch(lead);
  expect(report).toContain("Validation sheet");
  expect(report).toContain("Modelled less measured speed");
});

test("a journey and a count are typed on the map, with the files and after they are gone", async ({
  wardrop,
  page,
  freshProfile,
}) => {
  await wardrop.upload([join(ROOT, "tests/cases/speeds-by-osm-way/town.osm")]);
  const surface = wardrop.card("Check the map").root.getByRole("application");
  await wardrop.button("Time a journey").click();
  const { width, height } = await surface.evaluate((element) => element.getBoundingClientRect().toJSON());
  // The grid of four by four streets is square, so its inner junctions lie a sixth of its side from the middle, and it has a margin.
  const sixth = Math.min(width, height) / 7;
  for (const side of [-1, 1]) {
    await surface.click({ position: { x: width / 2 + side * sixth, y: height / 2 + side * sixth } });
  }
  const minutes = page.getByRole("textbox", { name: "Minutes" });
  await minutes.fill("soon");
  await minutes.press("Enter");
  await expect(page.getByRole("group", { name: "Add what you know" })).toContainText("not a number of minutes");
  await minutes.fill("6");
  await minutes.press("Enter");
  await expect(page.getByRole("list", { name: "Timed segments" })).toContainText("Not placed: 0");
  await wardrop.set({ draws: "0" });
  await wardrop.run();
  await expect(wardrop.measure("How far to trust it")).toContainText("The traffic is a guess");

  const other = await freshProfile(await wardrop.copyLink());
  await expect(other.measure("How far to trust it")).toContainText("The traffic is a guess");
  await other.open("Data");
  await expect(other.page.getByRole("list", { name: "Timed segments" })).toContainText("Not placed: 0");
  await other.button("Add a count").click();
  const map = other.card("Check the map").root.getByRole("application");
  await map.click({ position: { x: width / 2, y: height / 2 + sixth } });
  const count = other.page.getByRole("textbox", { name: "Vehicles an hour" });
  await count.fill("500");
  await count.press("Enter");
  await other.run();
  await expect(other.measure("How far to trust it")).toContainText("The model misses the observed flows by");
});
