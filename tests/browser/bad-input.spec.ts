// Files as they come: dropped, corrected, or wrong. Bad ones never cost what was loaded.

import { textFile } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

const LINKS = ["link_id,from_node,to_node,capacity,free_flow_time", "1,A,B,1000,10", "2,B,C,1000,5", "3,A,C,2000,20"];
const DEMAND = ["origin,destination,demand", "A,C,1500"];
const GOOD = [textFile("links.csv", ...LINKS), textFile("demand.csv", ...DEMAND)];

const BAD = {
  "a malformed row": [textFile("links.csv", ...LINKS, "4,C,A,lots,5"), /links\.csv, row 5: .*lots/],
  "an unknown id": [textFile("demand.csv", ...DEMAND, "A,Z,10"), /demand\.csv, row 3: .*Z/],
  "a negative value": [textFile("demand.csv", ...DEMAND, "A,B,-10"), /demand\.csv, row 3: .*negative/],
  NaN: [textFile("links.csv", ...LINKS, "4,C,A,1000,NaN"), /links\.csv, row 5: /],
  "demand with no route": [textFile("demand.csv", ...DEMAND, "C,A,10"), /demand\.csv, row 3: .*route/],
  "an empty file": [textFile("links.csv"), /links\.csv.*empty/],
} as const;

for (const [name, [file, message]] of Object.entries(BAD)) {
  test(`${name} gets its file, row and cause, and what was loaded is kept`, async ({ wardrop }) => {
    await wardrop.upload(GOOD);
    await wardrop.run();
    const before = await wardrop.card("Days").csv();

    await wardrop.upload([file]);
    await expect(wardrop.fault).toContainText(message);
    await expect(wardrop.fault).toContainText("The data loaded before are still in use");
    await wardrop.run();
    await expect(wardrop.status).toContainText("The latest files could not be read");
    expect(await wardrop.card("Days").csv()).toEqual(before);

    await wardrop.open("Data");
    await wardrop.button("Undo the change").click();
    await expect(wardrop.fault).toHaveCount(0);
  });
}

test("files can be dropped one at a time, replaced, given a role and removed", async ({ wardrop, page }) => {
  await wardrop.drop(textFile("demand.csv", ...DEMAND));
  await expect(wardrop.fault).toContainText(/network/i);
  await wardrop.drop(textFile("roads.txt", ...LINKS));
  await expect(page.getByLabel("Role of roads.txt")).toContainText("Network (automatic)");
  await wardrop.run();

  await wardrop.open("Data");
  await page.getByLabel("Replace demand.csv").setInputFiles(textFile("later.csv", ...DEMAND, "A,B,250"));
  await expect(wardrop.status).toContainText("out of date");
  await wardrop.run();
  expect((await wardrop.card("Days").csv())[0]?.total_demand).toBe("1750");

  await wardrop.open("Data");
  await page.getByLabel("Role of later.csv").selectOption("ignore");
  await expect(wardrop.card("In use").root).toContainText("Demand tablesnone");
  await wardrop.button("Remove later.csv").click();
  await expect(wardrop.card("Files").root.getByRole("listitem")).toHaveCount(1);
  await wardrop.runButton.click();
  await expect(wardrop.fault).toContainText(/demand/i);
  await wardrop.upload(GOOD.slice(1));
  await expect(wardrop.fault).toHaveCount(0);
});

test("a name that looks like markup stays text", async ({ wardrop, page }) => {
  const name = "<img src=x>";
  await wardrop.upload([...GOOD, textFile("nodes.csv", "node_id,zone_id,zone_name", `A,1,${name}`, "B,2,B", "C,3,C")]);
  await wardrop.run();
  await wardrop.open("Zones and links");
  await expect(wardrop.card("Zone costs").drawing).toContainText(name);
  await expect(wardrop.card("All zones").root).toContainText(name);
  await expect(page.locator("img")).toHaveCount(0);
});
