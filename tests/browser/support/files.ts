// Files for the page to read: real ones from WARDROP_DATA, and small ones written out here.

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "@playwright/test";

export const ROOT = resolve(import.meta.dirname, "../../..");

/** The paths of files in a folder of the real data. Without the data, the test is skipped, and in CI fails. */
export function realFiles(folder: string, ...names: string[]): string[] {
  const data = resolve(ROOT, process.env.WARDROP_DATA ?? "../shared", "data");
  test.skip(!existsSync(data) && process.env.CI !== "true", `${data} is missing; set WARDROP_DATA`);
  return names.map((name) => join(data, folder, name));
}

export interface TextFile {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

export function textFile(name: string, ...lines: string[]): TextFile {
  return { name, mimeType: "text/plain", buffer: Buffer.from(lines.map((line) => `${line}\n`).join("")) };
}

/** The rows of a CSV file, by column name. */
export function parseCsv(text: string): Record<string, string>[] {
  const cells = (line: string) =>
    [...`,${line}`.matchAll(/,(?:"((?:[^"]|"")*)"|([^,]*))/g)].map(([, quoted, plain]) =>
      quoted === undefined ? (plain ?? "") : quoted.replaceAll('""', '"'),
    );
  const [columns = [], ...rows] = text.trim().split(/\r?\n/).map(cells);
  return rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index] ?? ""])));
}
