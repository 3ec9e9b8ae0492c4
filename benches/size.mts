// What a first visit downloads, gzipped.
// Run with: scripts/build && npm run bench --prefix tests/browser -- size

import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT } from "../tests/browser/support/files.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";

// The service worker fetches the rest of the site in the background, which is counted apart.
test.use({ serviceWorkers: "block" });

test("the first load", async ({ wardrop, page, context, site }) => {
  const fetched = new Set<string>();
  context.on("request", (request) =>
    fetched.add(
      request
        .url()
        .slice(site.url.length)
        .replace(/[?#].*/, "") || "index.html",
    ),
  );
  await page.reload();
  await wardrop.runExample("Pigou");
  const dist = join(ROOT, "dist");
  const megabytes = async (names: string[]) => {
    const sizes = await Promise.all(
      names.map(async (name) => gzipSync(await readFile(join(dist, name)), { level: 9 }).length),
    );
    return (sizes.reduce((sum, size) => sum + size, 0) / 1e6).toFixed(3);
  };
  const ofWorker = (name: string) => name.includes("worker");
  expect([...fetched]).toContain("worker_bg.wasm");
  console.log(`To show the Start view: ${await megabytes([...fetched].filter((name) => !ofWorker(name)))} MB.`);
  // The worker for files is started ahead of its use, and an example's result does not wait for it.
  for (const name of fetched) if (name.includes("file_worker")) fetched.delete(name);
  console.log(`To show a result: ${await megabytes([...fetched])} MB.`);
  const rest = (await readdir(dist)).filter((name) => name.includes(".") && !fetched.has(name));
  console.log(`Later, for files and offline use: ${await megabytes(rest)} MB more.`);
});
