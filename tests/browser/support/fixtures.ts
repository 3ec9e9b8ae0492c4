// Gives every test the page, served from a sub-path, and fails any test in which it misbehaves.

import { type BrowserContext, test as base, expect } from "@playwright/test";
import { keepUnfolded, Wardrop } from "../pages/wardrop.ts";
import { type Site, serveSite } from "./site.ts";

interface Fixtures {
  wardrop: Wardrop;
  /** Whether folds open by themselves. Most tests are about what is in them. */
  unfolded: boolean;
  /** What a test expects to see among the errors or the outside requests. */
  tolerated: RegExp[];
  /** Opens an address in a browser profile that has never seen the site. */
  freshProfile: (address: string) => Promise<Wardrop>;
}

export const test = base.extend<Fixtures, { site: Site }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  tolerated: ({}, use) => use([]),

  unfolded: [true, { option: true }],

  freshProfile: async ({ browser, unfolded }, use) => {
    const errors: string[] = [];
    const contexts: BrowserContext[] = [];
    await use(async (address) => {
      const context = await browser.newContext();
      contexts.push(context);
      if (unfolded) await context.addInitScript(keepUnfolded);
      const page = await context.newPage();
      page.on("pageerror", (error) => errors.push(error.message));
      await page.goto(address);
      return new Wardrop(page);
    });
    await Promise.all(contexts.map((context) => context.close()));
    expect(errors, "errors in the fresh profile").toEqual([]);
  },

  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const site = await serveSite();
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],

  wardrop: async ({ page, context, site, tolerated, unfolded }, use) => {
    const requests: string[] = [];
    const errors: string[] = [];
    context.on("request", (request) => requests.push(request.url()));
    page.on("pageerror", (error) => errors.push(error.message));
    // Panics and breaches of the content security policy both end up here.
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));

    if (unfolded) await context.addInitScript(keepUnfolded);
    await page.goto(site.url);
    await use(new Wardrop(page));

    const isUnexpected = (text: string) => !tolerated.some((pattern) => pattern.test(text));
    expect(errors.filter(isUnexpected), "errors in the page").toEqual([]);
    expect(
      requests.filter((url) => !url.startsWith(site.url) && isUnexpected(url)),
      "requests that leave the site's folder",
    ).toEqual([]);
  },
});

// For the benchmarks, from whose folder the package cannot be found.
export type { Browser, Page } from "@playwright/test";
export { expect };
