// The engine as an ES module in another page.

import { execFileSync } from "node:child_process";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Page } from "@playwright/test";
import { cliStudy } from "./support/cli.ts";
import { ROOT, realFiles } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

test.use({ serviceWorkers: "allow" });

test.beforeEach(async ({ page, site }) => {
  await page.goto(`${site.url}engine/example.html`);
  await expect(page.getByRole("status")).toContainText("With 1000 drivers");
});

const call = (page: Page, name: string, ...given: unknown[]) =>
  page.evaluate(async ([name, given]) => (await import(`${location.href}/../engine.js`))[name](...given), [
    name,
    given,
  ] as const);

test("the example follows the closed form of two linear roads", async ({ page }) => {
  // All 1,000 take 30 minutes. The optimum sends 333 the long way, for 26,667 minutes in all.
  await expect(page.getByRole("status")).toContainText("1.125");
  await page.getByRole("slider").fill("500");
  await expect(page.getByRole("status")).toContainText("1.000");
});

test("a study of files gives the command line's numbers, and its demand", async ({ page }) => {
  const paths = realFiles("ema/i1", "links.csv", "flows.csv");
  const files = Object.fromEntries(
    await Promise.all(paths.map(async (path) => [basename(path), new Uint8Array(await readFile(path))])),
  );
  const settings = { period: "PM", from: "2012-04-02", to: "2012-04-04", draws: 0 };
  const study: { days: { poaModel: number; demand: { origin: string }[] }[] } = await call(
    page,
    "runStudy",
    { files },
    settings,
  );
  const expected = await cliStudy(...paths, ...Object.entries(settings).map(([key, value]) => `--${key}=${value}`));
  expect(study.days.map((day) => day.poaModel)).toEqual(expected.map((day) => day.poa_model));
  expect(new Set(study.days[0]?.demand.map((pair) => pair.origin)).size).toBe(8);
});

test("wrong data throw an error that says what is wrong", async ({ page }) => {
  const links = [{ from: 1, to: 2, capacity: 10, freeFlowTime: 1 }];
  const trips = (destination: number) => [{ origin: 1, destination, demand: 5 }];
  await expect(call(page, "priceOfAnarchy", { links, trips: trips(3) })).rejects.toThrow(/trips, row 2.*3/);
  await expect(call(page, "priceOfAnarchy", { links: [{ from: 1, to: 2 }] })).rejects.toThrow(/capacity/);
  await expect(call(page, "priceOfAnarchy", {})).rejects.toThrow(/no network/);
  await expect(call(page, "runStudy", { example: "pigou" }, { gap: "wide" })).rejects.toThrow(/gap/);
  expect(await call(page, "priceOfAnarchy", { links, trips: trips(2) })).toMatchObject({ poa: 1, linkIds: ["1"] });
});

test("TypeScript accepts right calls and refuses wrong ones", async () => {
  const path = test.info().outputPath("use.ts");
  await mkdir(test.info().outputDir, { recursive: true });
  const lines = [
    `import { priceOfAnarchy, runStudy } from ${JSON.stringify(join(ROOT, "dist/engine/engine.js"))};`,
    'export const poa: number = priceOfAnarchy({ example: "pigou" }).poa;',
    'export const origin: string = runStudy({ files: { "a.csv": "" } }, { draws: 0 }).days[0].demand[0].origin;',
    "// @ts-expect-error",
    "priceOfAnarchy({ links: [{ from: 1, to: 2 }] });",
  ];
  await writeFile(path, lines.join("\n"));
  const flags = ["--ignoreConfig", "--noEmit", "--strict", "--module", "preserve", "--lib", "esnext,dom"];
  expect(execFileSync(join(import.meta.dirname, "node_modules/.bin/tsc"), [...flags, path], { encoding: "utf8" })).toBe(
    "",
  );
});
