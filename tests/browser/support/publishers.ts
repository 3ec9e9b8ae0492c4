// The gallery's publishers, with the real data on disk standing in for them.

import { basename, join } from "node:path";
import type { BrowserContext } from "@playwright/test";
import type { Wardrop } from "../pages/wardrop.ts";
import { realFiles } from "./files.ts";

export const PUBLISHERS = /^https:\/\/raw\.githubusercontent\.com\//;
const FOLDERS: Record<string, string> = {
  "bstabler/TransportationNetworks/d1639b4ef218c17928ba573e806ddf8ba5e7ae6d/": "tntp/",
  "AlexR2184/MIDAS-on-SRN/cfca83ca4bbd488a6457a17851e0cd50dfd59b1a/Full_network (E2)/": "england/",
  "byu-transpolab/roanoke_benchmark/228eb4d833487828677c63a53bebe7e4297a3186/network/roanoke/hwy/": "roanoke/",
};
export const headers = { "access-control-allow-origin": "*" };

/** Answers every request to the publishers from disk. Returns the names asked for. */
export async function standIn(context: BrowserContext): Promise<string[]> {
  const [data = ""] = realFiles("", "", ...Object.values(FOLDERS));
  const asked: string[] = [];
  await context.route(PUBLISHERS, (route) => {
    const path = decodeURIComponent(route.request().url().replace(PUBLISHERS, ""));
    asked.push(basename(path));
    const [start, folder] = Object.entries(FOLDERS).find(([start]) => path.startsWith(start)) ?? [];
    return route.fulfill(
      start && folder ? { headers, path: join(data, path.replace(start, folder)) } : { headers, status: 404 },
    );
  });
  return asked;
}

export const entry = (wardrop: Wardrop, name: string) =>
  wardrop.page.getByRole("region", { name: "Gallery" }).getByRole("button", { name });
