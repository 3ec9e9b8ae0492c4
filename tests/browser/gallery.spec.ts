// The gallery, with the real data standing in for its publishers, and a host's own studies.

import { cli, cliStudy } from "./support/cli.ts";
import { realFiles } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";
import { entry, headers, PUBLISHERS, standIn } from "./support/publishers.ts";
import { serveCopy } from "./support/site.ts";

test("an entry is fetched on a click, runs, is credited, and is shared by name", async ({
  wardrop,
  page,
  context,
  tolerated,
}) => {
  tolerated.push(PUBLISHERS);
  const asked = await standIn(context);
  await expect(page.getByRole("region", { name: "Gallery" })).toContainText("For academic research only");
  expect(asked).toEqual([]);
  await entry(wardrop, "Sioux Falls").click();
  await wardrop.finished();
  // 7,480,225 over 7,194,256: the published equilibrium, and the optimum.
  expect(Number((await wardrop.card("Days").csv())[0]?.poa_model)).toBeCloseTo(1.03975, 5);
  await expect(page.getByRole("contentinfo")).toContainText("Transportation Networks for Research Core Team");
  expect(await wardrop.copyLink()).toMatch(/gallery=sioux-falls$/);

  await wardrop.kept();
  await page.reload();
  await wardrop.finished();
  expect(asked).toEqual(["SiouxFalls_net.tntp", "SiouxFalls_trips.tntp", "SiouxFalls_node.tntp"]);
});

test("the English motorways open with their 166 days, and show their repair", async ({
  wardrop,
  context,
  tolerated,
}) => {
  tolerated.push(PUBLISHERS);
  await standIn(context);
  await entry(wardrop, "English motorways").click();
  await wardrop.finished();
  expect(await wardrop.card("Days").csv()).toHaveLength(166);
  await wardrop.open("Data");
  await expect(wardrop.button("Undo the repair")).toBeVisible();
});

test("a failed or altered download says what to fetch by hand, and changes nothing", async ({
  wardrop,
  context,
  tolerated,
}) => {
  tolerated.push(PUBLISHERS, /Failed to load resource/);
  await wardrop.runExample("Pigou");
  await wardrop.open("Start");
  let isReachable = false;
  await context.route(PUBLISHERS, (route) =>
    isReachable ? route.fulfill({ headers, body: "something else" }) : route.abort(),
  );
  await entry(wardrop, "Eastern Massachusetts").click();
  await expect(wardrop.fault).toContainText(
    /could not be downloaded.*download EMA_net.tntp, EMA_trips.tntp from https:/,
  );
  isReachable = true;
  await entry(wardrop, "Eastern Massachusetts").click();
  await expect(wardrop.fault).toContainText(/EMA_net.tntp: .*SHA-256 differs/);
  await wardrop.open("Overview");
  await expect(wardrop.heading).toContainText("adds 33 %");
});

test.describe(() => {
  // A host's studies pass through the service worker.
  test.use({ serviceWorkers: "allow" });

  test("the paper's April study is packed, hosted, listed, and opened by its link", async ({ freshProfile }, info) => {
    const files = realFiles("ema/i3", "links.csv", "nodes.csv", "flows.csv");
    const flags = ["--period", "PM", "--from", "2012-04-01", "--to", "2012-04-30", "--draws", "0"];
    const site = await serveCopy(info.outputPath("site"));
    const naming = ["--title", "Boston in April", "--credit", "Jing Zhang, MIT licence"];
    await cli("pack", ...files, ...flags, ...naming, "--out", info.outputPath("site/studies"));

    const wardrop = await freshProfile(`${site.url}?study=studies/boston-in-april.wardrop`);
    await wardrop.finished();
    const shown = (await wardrop.card("Days").csv()).map((day) => Number(day.poa_model));
    expect(shown).toHaveLength(30);
    expect(shown).toEqual((await cliStudy(...files, ...flags)).map((day) => day.poa_model));
    await expect(wardrop.page.getByRole("contentinfo")).toContainText("Data: Jing Zhang, MIT licence");
    expect(await wardrop.copyLink()).toMatch(/study=studies%2Fboston-in-april.wardrop$/);

    const visitor = await freshProfile(`${site.url}?study=studies/missing.wardrop`);
    await expect(visitor.fault).toContainText(
      "studies/missing.wardrop: It could not be downloaded: the server answered 404",
    );
    await visitor.page
      .getByRole("region", { name: "Studies on this site" })
      .getByRole("button", { name: "Boston" })
      .click();
    await expect(visitor.page.getByRole("banner")).toContainText("Boston in April");
    site.close();
  });
});
