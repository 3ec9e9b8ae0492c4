// From a town's name to a scheme's note. Every server is a stand-in, so nothing leaves the machine.

import { readFile } from "node:fs/promises";
import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { NetworkMap } from "./pages/map.ts";
import { download } from "./support/download.ts";
import { expect, test } from "./support/fixtures.ts";
import {
  answer,
  CAMBRIDGE,
  FOUND,
  field,
  PLACES,
  type Reply,
  ROADS,
  ROADS_FILE,
  search,
  standIn,
} from "./support/map-servers.ts";

async function expectAccessible(page: Page) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.filter(({ impact }) => impact === "serious" || impact === "critical").map(({ id }) => id)).toEqual(
    [],
  );
}

test("a name leads to a sketch, a timed journey, a closure and its note in at most 15 actions", async ({
  wardrop,
  page,
  site,
  tolerated,
}) => {
  test.slow();
  const servers = await standIn(page, tolerated, `search = ${PLACES}\nroads = ${ROADS}`);
  const map = new NetworkMap(page);
  let actions = 0;
  const act = (action: Promise<unknown>) => action.then(() => actions++);
  const click = async (right: number, down: number) => {
    const { x, y } = await map.middle();
    await act(page.mouse.click(x + right, y + down));
  };

  await expect(field(page)).toBeInViewport();
  await act(field(page).pressSequentially("Cambridge"));
  await expect(page.getByText("Search sends the name to places.test")).toBeVisible();
  expect(servers.asked).toEqual([]);
  await act(wardrop.button("Search").click());
  await expect(wardrop.button("<b>Cambridge</b>, Massachusetts")).toBeVisible();
  await act(wardrop.button(CAMBRIDGE.display_name).click());
  await expect(page.getByText("9 by 10 km is 90 km², the size of a town")).toBeVisible();
  await expect(page.getByText("This tells roads.test the box")).toBeVisible();
  await expectAccessible(page);
  expect(servers.asked).toHaveLength(1);
  await act(wardrop.button("Fetch the roads").click());
  await expect(wardrop.heading).toContainText(/sketch/i, { timeout: 0 });
  await expect(page.getByRole("banner")).toContainText("Cambridge");
  expect(await Promise.all(servers.asked.map((request) => request.headerValue("referer")))).toEqual(
    [0, 1].map(() => `${new URL(site.url).origin}/`),
  );
  expect(new URL(servers.asked[1]?.url() ?? "").searchParams.get("data")).toMatch(
    /way\[highway\]\(52\.1606,0\.0526,52\.2505,0\.1847\).*node\(w\.w\).*restriction/,
  );

  const advice = wardrop.measure("What would improve it most");
  await expect(advice).toContainText("Time one drive");
  await act(wardrop.button("Time a journey").click());
  await click(-60, -60);
  await click(50, 70);
  await act(advice.getByRole("textbox", { name: "Minutes" }).pressSequentially("17\n"));
  await expect(advice.getByRole("listitem")).toHaveText([/The map alone.*no range/, /1 journey.*\d.* to \d/], {
    timeout: 0,
  });
  await expect(advice).toContainText(/Count \D.*bound.* for an hour/);
  await expectAccessible(page);

  await act(page.getByRole("link", { name: "See what would help" }).click());
  await act(wardrop.button("Close a road").click());
  await click(-20, 40);
  await act(wardrop.button("Add to the scheme").click());
  await expect(page.getByRole("note", { name: "Range" })).toContainText(/\d/, { timeout: 0 });
  const saved = download(page.getByRole("button", { name: "Scheme note" }));
  await act(saved);
  expect(await readFile(await (await saved).path(), "utf8")).toMatch(/Scheme note · Cambridge.*Close/s);
  expect(actions).toBeLessThanOrEqual(15);
});

test("without a server for roads, the user gets one link, and the file that it gives runs at once", async ({
  wardrop,
  page,
  tolerated,
}) => {
  const servers = await standIn(page, tolerated, `search = ${PLACES}`);
  await search(wardrop, "Cambridge");
  await wardrop.button(CAMBRIDGE.display_name).click();
  const link = page.getByRole("link", { name: "Download the roads" });
  const box = async () =>
    /\(([^)]*)\)/
      .exec(new URL((await link.getAttribute("href")) ?? "").searchParams.get("data") ?? "")?.[1]
      ?.split(",")
      .map(Number) ?? [];
  await page.setViewportSize({ width: 360, height: 740 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.getByRole("slider", { name: "Width" }).fill("30");
  await expect(page.getByText("30 by 10 km is 300 km², the size of a city")).toBeVisible();
  const [south = 0] = await box();
  await page.getByRole("application", { name: "The box to study" }).press("ArrowUp");
  await expect.poll(async () => (await box())[0]).toBeGreaterThan(south);

  const file = { name: "interpreter", mimeType: "application/octet-stream", buffer: await readFile(ROADS_FILE()) };
  await page.getByLabel("Open the downloaded file").setInputFiles(file);
  await expect(wardrop.heading).toContainText(/sketch/i, { timeout: 0 });
  expect(servers.asked).toHaveLength(1);
});

test("refusals, time-outs, and empty and cut replies each get their own message", async ({
  wardrop,
  page,
  tolerated,
}) => {
  tolerated.push(/Failed to load resource/);
  await page.clock.install();
  const servers = await standIn(page, tolerated, `search = ${PLACES}\nroads = ${ROADS}`);
  const ofPlaces: [Reply, RegExp][] = [
    [answer("", 429), /429, so it is too busy/],
    [answer("", 403), /answered 403/],
    [answer("[]"), /No place has that name/],
    [answer(FOUND.slice(0, 90)), /cut short/],
    [(route) => route.abort(), /The search failed/],
    [() => page.clock.fastForward(21_000), /no whole answer in 20 seconds/],
  ];
  for (const [reply, message] of ofPlaces) {
    servers.places = reply;
    await search(wardrop, "Cambridge");
    await expect(wardrop.fault).toContainText(message);
  }

  servers.places = answer(FOUND);
  await search(wardrop, "Cambridge");
  await wardrop.button(CAMBRIDGE.display_name).click();
  const osm = (inside: string) => `<?xml version="1.0"?><osm version="0.6" generator="Overpass API">${inside}</osm>`;
  const ofRoads: [Reply, RegExp][] = [
    [answer("", 504), /504, so it is too busy/],
    [() => page.clock.fastForward(361_000), /no whole answer in 360 seconds/],
    [answer(osm("")), /no (streets|roads)/],
    [answer(osm("<remark>runtime error: Query timed out after 181 seconds.</remark>")), /stopped early/],
    [answer((await readFile(ROADS_FILE())).subarray(0, 500_000)), /cut short/],
  ];
  for (const [reply, message] of ofRoads) {
    servers.roads = reply;
    await wardrop.open("Start");
    await wardrop.button("Fetch the roads").click();
    await expect(page.getByRole("main")).toContainText(message);
  }
});
