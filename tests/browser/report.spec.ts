import { mkdir, readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import type { Page } from "@playwright/test";
import { NetworkMap } from "./pages/map.ts";
import type { Wardrop } from "./pages/wardrop.ts";
import { cli } from "./support/cli.ts";
import { realFiles, textFile } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

const NAME = "<img src=x onerror=alert(1)>";

async function saveReport(wardrop: Wardrop): Promise<string> {
  const started = wardrop.page.waitForEvent("download", { timeout: 0 });
  await wardrop.button("Report").click();
  const download = await started;
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

function dialogsOf(page: Page): string[] {
  const dialogs: string[] = [];
  page.on("dialog", (dialog) => {
    dialogs.push(dialog.message());
    return dialog.dismiss();
  });
  return dialogs;
}

test("a zone's name stays text in the map, the charts and the report", async ({ wardrop, page, browser }) => {
  const dialogs = dialogsOf(page);
  await wardrop.upload([
    textFile("links.csv", "link_id,from,to,capacity,free_flow_time", "1,A,B,50,5", "2,B,C,50,5", "3,A,C,50,12"),
    textFile("nodes.csv", "node_id,x,y,zone", "A,0,0,West", `B,500,0,${NAME}`, "C,1000,0,East"),
    textFile("demand.csv", "origin,destination,demand", "A,C,90"),
  ]);
  await wardrop.run();
  const map = new NetworkMap(page);
  await map.root.getByRole("checkbox", { name: "Zones by cost" }).check();
  const { x, y } = await map.middle();
  await page.mouse.click(x, y);
  await expect(map.tooltip).toContainText(NAME);
  await expect(map.selected).toContainText(NAME);
  await map.unfold();
  await expect(map.root.getByRole("table", { name: "Zones on the map" })).toContainText(NAME);
  expect((await map.save("SVG")).text).toContain("&lt;img src=x");

  const chart = wardrop.card("Zone costs");
  await expect(chart.drawing).toContainText("<img src");
  await chart.root.getByRole("button", { name: " as CSV" }).press("Tab");
  await expect(chart.root.locator(".tooltip")).toContainText(NAME);
  await expect(page.locator("img")).toHaveCount(0);

  const address = pathToFileURL(await saveReport(wardrop)).href;
  const report = await browser.newPage();
  const requests: string[] = [];
  report.on("request", (request) => requests.push(request.url()));
  const inReport = dialogsOf(report);
  await report.goto(address);
  await expect(report.getByRole("heading", { level: 1 })).toHaveText((await wardrop.heading.textContent()) ?? "");
  await expect(report.getByRole("img", { name: /^Map: Flow/ })).toContainText("<img src=x");
  await expect(report.locator("td", { hasText: NAME }).first()).toBeAttached();
  await expect(report.locator("img, script")).toHaveCount(0);
  await report.setViewportSize({ width: 360, height: 720 });
  expect(await report.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await report.close();
  expect([requests, dialogs, inReport]).toEqual([[address], [], []]);
});

test("the page and the command line write the same report, layout and all", async ({ wardrop }) => {
  const files = realFiles("tntp/Eastern-Massachusetts", "EMA_net.tntp", "EMA_trips.tntp");
  await wardrop.upload(files);
  await wardrop.run();
  const out = test.info().outputPath("out");
  await mkdir(out, { recursive: true });
  await cli("study", ...files, "--out", out);
  expect(await readFile(await saveReport(wardrop), "utf8")).toBe(await readFile(`${out}/report.html`, "utf8"));
});
