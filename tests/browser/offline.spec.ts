// The site without a network, and the arrival of a new version.

import { execFileSync } from "node:child_process";
import { appendFile, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { ROOT, textFile } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";
import { serveCopy } from "./support/site.ts";

test.use({ serviceWorkers: "allow" });

/** Waits until the service worker has taken the page over. */
const isKept = (page: Page) =>
  expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");

/** Looks for a new version, and returns the state that its installation ends in. */
const lookForUpdate = (page: Page) =>
  page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    const worker = registration.installing ?? registration.waiting;
    while (worker?.state === "installing") await new Promise((done) => worker.addEventListener("statechange", done));
    return worker?.state ?? "redundant";
  });

test("after one visit, examples and files run with the host gone", async ({ freshProfile }, info) => {
  const site = await serveCopy(info.outputPath("site"));
  const wardrop = await freshProfile(site.url);
  await isKept(wardrop.page);
  site.close();
  await wardrop.page.context().setOffline(true);

  await wardrop.page.goto(`${site.url}?from=elsewhere`);
  await wardrop.runExample("Pigou");
  await expect(wardrop.heading).toContainText("adds 33 %");
  await wardrop.upload([
    textFile("links.csv", "link_id,from,to,a0,a1", "wide,s,t,1,0", "short,s,t,0,1"),
    textFile("demand.csv", "origin,destination,demand", "s,t,2"),
  ]);
  await wardrop.run();
  // 2 over 1.75.
  await expect(wardrop.measure("Price of anarchy in the model")).toContainText("1.143");
});

test("a new version is offered only once it is whole, and the work survives it", async ({ freshProfile }, info) => {
  const folder = info.outputPath("site");
  const site = await serveCopy(folder);
  const wardrop = await freshProfile(site.url);
  const { page } = wardrop;
  const offer = page.getByRole("complementary", { name: "New version" });
  const version = () => page.evaluate(() => document.documentElement.dataset.version);
  await isKept(page);
  await wardrop.runExample("Pigou");

  const [index, script] = [join(folder, "index.html"), join(folder, "start-worker.js")];
  const oldScript = await readFile(script);
  await writeFile(index, (await readFile(index, "utf8")).replace("<html", '<html data-version="next"'));
  await appendFile(script, "// The next version.\n");
  const newScript = await readFile(script);
  execFileSync(process.execPath, [join(ROOT, "scripts/list-site.cjs"), folder]);

  // The upload is half done: one file is still the old one.
  await writeFile(script, oldScript);
  expect(await lookForUpdate(page)).toBe("redundant");
  await page.reload();
  await wardrop.finished();
  await expect(offer).toBeHidden();
  expect(await version()).toBeUndefined();

  await writeFile(script, newScript);
  await expect.poll(() => lookForUpdate(page)).toBe("installed");
  expect(await version()).toBeUndefined();
  await Promise.all([page.waitForEvent("load"), offer.getByRole("button", { name: "Reload" }).click()]);
  await expect(wardrop.heading).toContainText("adds 33 %");
  expect(await version()).toBe("next");
  await expect(offer).toBeHidden();
  site.close();
});
