// Times large studies and estimates on the command line, and a regional network in the page.
// Run with: cargo build --release && scripts/build && npm run bench --prefix tests/browser -- scale

import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { realFiles } from "../tests/browser/support/files.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";
import { gravityTrips } from "./support/trips.mts";
import { pageUsage, timed, WARDROP } from "./support/usage.mts";

const RECIPES = {
  Paper: ["--recipe=paper"],
  "Robust's point estimates": ["--draws=0"],
  "Robust with intervals": [],
};

test.beforeEach(() => mkdir(test.info().outputDir, { recursive: true }));

async function run<T>(...command: string[]) {
  const { out, ...usage } = await timed(test.info().outputDir, WARDROP, ...command, "--json");
  const text = `${usage.seconds.toFixed(1)} s, ${usage.cpu.toFixed(1)} s of CPU, ${usage.megabytes?.toFixed(0)} MB`;
  return { ...usage, text, found: JSON.parse(out) as T };
}

const study = (...flags: string[]) =>
  run<{ days: unknown[] }>("study", ...realFiles("ema/i3", "links.csv", "nodes.csv"), ...flags);

for (const [recipe, flags] of Object.entries(RECIPES)) {
  test(`ema/i3, 123 days and four periods, ${recipe}`, async () => {
    let [seconds, cpu] = [0, 0];
    for (const period of ["AM", "MD", "PM", "NT"]) {
      const ran = await study(...realFiles("ema/i3", "flows.csv"), `--period=${period}`, ...flags);
      expect(ran.found.days).toHaveLength(123);
      [seconds, cpu] = [seconds + ran.seconds, cpu + ran.cpu];
    }
    console.log(`${recipe}: ${seconds.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU.`);
  });

  test(`ema/i3, ten times the days, ${recipe}`, async () => {
    const [header, ...rows] = (await readFile(realFiles("ema/i3", "flows.csv")[0] ?? "", "utf8")).split("\n");
    const april = rows.filter((row) => row.includes("2012-04-") && row.includes("PM")).join("\n");
    // April of these years has the same weekends as in 2012.
    const years = [2012, 1973, 1979, 1984, 1990, 2001, 2007, 2018, 2029, 2035];
    const over = async (count: number) => {
      const months = years.slice(0, count).map((year) => april.replaceAll("2012-04-", `${year}-04-`));
      await writeFile(join(test.info().outputDir, "flows.csv"), [header, ...months].join("\n"));
      const ran = await study("flows.csv", ...flags);
      expect(ran.found.days).toHaveLength(30 * count);
      return ran;
    };
    const [few, many] = [await over(1), await over(10)];
    console.log(`${recipe}: 30 days ${few.text}; 300 days ${many.text}.`);
    console.log(
      `${(many.seconds / few.seconds).toFixed(1)} times the time, ${(many.cpu / few.cpu).toFixed(1)} times the CPU.`,
    );
  });
}

for (const method of ["gradient", "gauss-newton", "gls"]) {
  test(`demand of Chicago Sketch from its counts, ${method}`, async () => {
    const { text, found } = await run<{ flow_error: number }>(
      "fit-demand",
      ...realFiles("gmns", "Chicago_Sketch"),
      `--method=${method}`,
    );
    console.log(`${method}: ${text}, flow error ${found.flow_error.toFixed(3)}.`);
  });
}

test("chicago-regional with a million pairs, in the page", async ({ wardrop, page, browser }, { outputDir }) => {
  const [net = "", nodes = ""] = realFiles(
    "tntp/chicago-regional",
    "ChicagoRegional_net.tntp",
    "ChicagoRegional_node.tntp",
  );
  const trips = join(outputDir, "trips.tntp");
  // Coordinates are in feet. These trips take about as long as those of Chicago Sketch, and meet more delay.
  const gravity = { zones: 1790, pairs: 1_000_000, trips: 1_360_000, reach: 25_000 };
  await writeFile(trips, gravityTrips(await readFile(nodes, "utf8"), gravity));

  const native = await run<{ total_time: number }>("assign", net, trips, "--gap=1e-6");
  console.log(
    `The equilibrium natively: ${native.text}; a trip takes ${(native.found.total_time / gravity.trips).toFixed(1)} minutes.`,
  );

  const start = performance.now();
  await wardrop.upload([net, trips]);
  const reading = (performance.now() - start) / 1000;
  await expect(wardrop.card("Files").root).toContainText("1000000 pairs");
  await wardrop.set({ gap: "1e-6" });
  const started = performance.now();
  await wardrop.run();
  const solving = (performance.now() - started) / 1000;
  await expect(wardrop.measure("Price of anarchy in the model")).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText(/not converge|stopped at/i);
  const { megabytes } = await pageUsage(browser);
  console.log(`In the page: read in ${reading.toFixed(1)} s, equilibrium and optimum in ${solving.toFixed(1)} s.`);
  console.log(`Peak memory ${megabytes.toFixed(0)} MB.`);
});
