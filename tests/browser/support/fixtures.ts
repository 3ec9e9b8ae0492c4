// Gives every test the page, served from a sub-path, and fails any test in which it misbehaves.

import { test as base, expect } from "@playwright/test";
import { Wardrop } from "../pages/wardrop.ts";
import { type Site, serveSite } from "./site.ts";

export const test = base.extend<{ wardrop: Wardrop }, { site: Site }>({
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const site = await serveSite();
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],

  wardrop: async ({ page, context, site }, use) => {
    const requests: string[] = [];
    const errors: string[] = [];
    context.on("request", (request) => requests.push(request.url()));
    page.on("pageerror", (error) => errors.push(error.message));
    // Panics and breaches of the content security policy both end up here.
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));

    await page.goto(site.url);
    await use(new Wardrop(page));

    expect(errors, "errors in the page").toEqual([]);
    expect(
      requests.filter((url) => !url.startsWith(site.url)),
      "requests that leave the site's folder",
    ).toEqual([]);
  },
});

export { expect };
