// Saves a file as a user does.

import type { Download, Locator } from "@playwright/test";

/** Chromium drops a page's downloads past ten in a second. */
const MS_BETWEEN_DOWNLOADS = 125;

export async function download(button: Locator): Promise<Download> {
  await button.page().waitForTimeout(MS_BETWEEN_DOWNLOADS);
  const [file] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
  return file;
}
