// Times the page's reading of a generated NPMRDS export, and its memory, at 1, 3 and 10 million rows.
// The targets are 60 s and 500 MB at 10 million, and linear growth. Memory is read from /proc, so only on Linux.
// Run with: scripts/build && npm run bench --prefix tests/browser -- speeds

import { appendFile, mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "../tests/browser/support/fixtures.ts";
import { pageUsage } from "./support/usage.mts";

const SEGMENTS = 2000;
const code = (segment: number) => `110+${String(segment).padStart(5, "0")}`;
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

/** A ring road with four segments on each link, read every five minutes. */
async function generate(folder: string, rows: number): Promise<string[]> {
  const [links, segments, speeds] = ["links.csv", "segments.csv", "speeds.csv"].map((name) => join(folder, name));
  if (!links || !segments || !speeds) throw new Error("three names give three paths");
  const count = SEGMENTS / 4;
  await mkdir(folder, { recursive: true });
  await writeFile(
    links,
    `link_id,from,to,capacity,fftt\n${lines(count, (n) => `${n},${n},${(n + 1) % count},4000,2`)}`,
  );
  await writeFile(segments, `tmc,link_id\n${lines(SEGMENTS, (n) => `${code(n)},${Math.floor(n / 4)}`)}`);
  await writeFile(speeds, "tmc_code,measurement_tstamp,speed,average_speed,reference_speed,travel_time_seconds\n");
  for (let step = 0; step < rows / SEGMENTS; step++) {
    const time = new Date(Date.UTC(2024, 3, 1, 0, 5 * step)).toISOString().slice(0, 19).replace("T", " ");
    const reading = (segment: number) => {
      const speed = 30 + ((segment * 7919 + step * 104_729) % 3500) / 100;
      return `${code(segment)},${time},${speed.toFixed(2)},58,65,${(1800 / speed).toFixed(2)}`;
    };
    await appendFile(speeds, lines(SEGMENTS, reading));
  }
  return [links, segments, speeds];
}

for (const millions of [1, 3, 10]) {
  test(`${millions} million speeds`, async ({ wardrop, browser }, { outputDir }) => {
    const files = await generate(outputDir, millions * 1e6);
    const start = performance.now();
    await wardrop.upload(files);
    const seconds = (performance.now() - start) / 1000;
    await expect(wardrop.card("Files").root).toContainText(`${millions},000,000 readings`);

    const { megabytes, busy } = await pageUsage(browser);
    console.log(
      `${millions} million rows: ${seconds.toFixed(1)} s, ${busy.toFixed(1)} s of CPU, ${megabytes.toFixed(0)} MB.`,
    );
    await rm(outputDir, { recursive: true });
  });
}
