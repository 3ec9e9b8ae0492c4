// Cambridge from its three files, which several tests and benchmarks start from.

import { expect } from "@playwright/test";
import type { Wardrop } from "../pages/wardrop.ts";
import { realFiles } from "./files.ts";

/** Loads the town with the counts of 2015 and any `more` of its files, and returns them all. */
export const loadCambridge = (wardrop: Wardrop, ...more: string[]) =>
  loadCambridgeFrom(wardrop, "overpass_drive.json", "dft_aadf_by_direction.csv", "zones.geojson", ...more);

/** The same from these files alone. */
export async function loadCambridgeFrom(wardrop: Wardrop, ...names: string[]): Promise<string[]> {
  const files = realFiles("cambridge", ...names);
  await wardrop.upload(files);
  const year = wardrop.page.getByRole("textbox", { name: 'Read only the rows with one value of "year"' });
  await year.fill("2015");
  await year.press("Enter");
  await expect(wardrop.page.getByRole("list", { name: "Counters" })).toBeVisible();
  return files;
}
