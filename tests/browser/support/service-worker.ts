// The service worker, which keeps the site for offline use.

import { expect, type Page } from "@playwright/test";

/** Waits until the service worker has taken the page over. */
export const isKept = (page: Page) =>
  expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");
