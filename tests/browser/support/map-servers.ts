// Stand-ins for the servers that find a place and send its roads.

import { readFile } from "node:fs/promises";
import type { Page, Request, Route } from "@playwright/test";
import type { Wardrop } from "../pages/wardrop.ts";
import { realFiles } from "./files.ts";

export const [PLACES, ROADS] = ["https://places.test/search", "https://roads.test/interpreter"];
const headers = { "access-control-allow-origin": "*" };
export const CAMBRIDGE = {
  display_name: "Cambridge, Cambridgeshire, England",
  lon: "0.1186637",
  lat: "52.2055314",
  boundingbox: ["52.1579417", "52.2372280", "0.0686389", "0.1845521"],
  geojson: {
    type: "Polygon",
    coordinates: [
      [
        [0.07, 52.21],
        [0.12, 52.16],
        [0.18, 52.19],
        [0.15, 52.237],
      ],
    ],
  },
};
export const FOUND = JSON.stringify([
  CAMBRIDGE,
  { ...CAMBRIDGE, display_name: "<b>Cambridge</b>, Massachusetts", lon: "-71.1" },
]);
export const ROADS_FILE = () => realFiles("cambridge", "overpass_drive.json")[0] ?? "";

export type Reply = (route: Route) => Promise<void>;
export const answer =
  (body: string | Buffer, status = 200): Reply =>
  (route) =>
    route.fulfill({ headers, status, body });

/** Names the stand-ins as the host would. Their replies can be changed, and their requests are listed. */
export async function standIn(page: Page, tolerated: RegExp[], list: string) {
  tolerated.push(/^https:\/\/(places|roads)\.test\//);
  const servers = { places: answer(FOUND), roads: answer(await readFile(ROADS_FILE())), asked: [] as Request[] };
  await page.route("**/studies/servers.txt", (route) => route.fulfill({ body: list }));
  await page.context().route(/^https:/, (route) => {
    servers.asked.push(route.request());
    const url = route.request().url();
    return url.startsWith(PLACES)
      ? servers.places(route)
      : url.startsWith(ROADS)
        ? servers.roads(route)
        : route.abort();
  });
  await page.reload();
  return servers;
}

export const field = (page: Page) => page.getByRole("textbox", { name: "Find my town" });

export async function search(wardrop: Wardrop, name: string) {
  await field(wardrop.page).fill(name);
  await wardrop.button("Search").click();
}
