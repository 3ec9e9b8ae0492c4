// The main job in WebKitGTK, which has the engine of Safari.

import { cli } from "./support/cli.ts";
import { realFiles } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";
import { onPath } from "./support/programs.ts";
import { startWebKit } from "./support/webkit.ts";

test("WebKit studies ema/i1 from its files, and shows the command line's numbers", async ({ site }) => {
  const isRequired = process.env.CI === "true" && process.platform === "linux";
  test.skip(!isRequired && !(onPath("WebKitWebDriver") && onPath("Xvfb")), "WebKitGTK is not installed");
  const files = realFiles("ema/i1", "links.csv", "flows.csv");
  const browser = await startWebKit();
  const run = <T>(script: string) => browser.send<T>("/execute/sync", { script, args: [] });
  const text = () => run<string>("return document.body.textContent");
  const find = async (xpath: string) =>
    `/element/${Object.values(await browser.send<object>("/element", { using: "xpath", value: xpath }))[0]}`;
  const click = async (xpath: string) => browser.send(`${await find(xpath)}/click`, {});
  try {
    await browser.send("/timeouts", { implicit: 60_000 });
    await browser.send("/url", { url: site.url });
    // On a second visit the service worker starts the page's workers, which WebKit treats differently.
    await expect.poll(() => run("return navigator.serviceWorker.controller !== null"), { timeout: 0 }).toBe(true);
    await browser.send("/refresh", {});
    await browser.send(`${await find("//input[@type='file']")}/value`, { text: files.join("\n") });
    await click("//select[@id='setting-from']/option[@value='2012-04-02']");
    await click("//select[@id='setting-to']/option[@value='2012-04-06']");
    await click("//button[.='Run the study']");

    const expected = await cli<{ days: { user_total_time: number }[] }>(
      "study",
      ...files,
      "--from=2012-04-02",
      "--to=2012-04-06",
    );
    await expect.poll(text, { timeout: 0 }).toMatch(/The study is done|The study stopped/);
    await expect.poll(text, { timeout: 0 }).not.toMatch(/Refining the intervals/);
    expect((await text()).match(/The study stopped.{200}/)?.[0]).toBeUndefined();
    await click("//summary[.='Total times and gaps, by day']");
    await find("//table[@aria-label='Days']");
    expect(expected.days).toHaveLength(5);
    for (const day of expected.days)
      expect(await text()).toContain(Math.round(day.user_total_time).toLocaleString("en"));
    const [isPainted, background, selection] = await run<[boolean, string, string]>(`
      const canvas = document.querySelector("canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return [data.some(Boolean), getComputedStyle(document.body).backgroundColor, getComputedStyle(canvas.parentNode).webkitUserSelect];`);
    expect([isPainted, background, selection]).toEqual([true, "rgb(246, 247, 248)", "none"]);
  } finally {
    await browser.close();
  }
});
