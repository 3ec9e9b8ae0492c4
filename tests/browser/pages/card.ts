// A titled box with a figure or a table in it.

import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { parseCsv } from "../support/files.ts";

export class Card {
  readonly root: Locator;
  readonly drawing: Locator;
  readonly rows: Locator;

  constructor(root: Locator) {
    this.root = root;
    this.drawing = root.getByRole("img");
    this.rows = root.locator("tbody").getByRole("row");
  }

  async save(format: "SVG" | "CSV"): Promise<{ name: string; text: string }> {
    const started = this.root.page().waitForEvent("download");
    await this.root.getByRole("button", { name: ` as ${format}` }).click();
    const download = await started;
    return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
  }

  /** Its numbers with every digit, as saved. */
  async csv(): Promise<Record<string, string>[]> {
    return parseCsv((await this.save("CSV")).text);
  }
}
