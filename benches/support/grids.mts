// Large square grids of two-way roads, with counts or with a full matrix.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";

export interface Grid {
  side: number;
  zones: number;
  /** The links that are counted on five days. With none, every pair of zones has trips. */
  counted: number;
}

/** Writes the grid's files, and returns their names. */
export async function writeGrid(folder: string, { side, zones, counted }: Grid): Promise<string[]> {
  let state = 1;
  const uniform = (low: number, high: number) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
  const sample = (count: number, of: number) => {
    const chosen = new Set<number>();
    while (chosen.size < count) chosen.add(Math.floor(uniform(0, of)));
    return chosen;
  };
  const centroids = sample(zones, side * side);
  const [nodes, links] = [["node_id,x,y,zone_id"], ["link_id,from_node,to_node,capacity,free_flow_time_min"]];
  for (let node = 0; node < side * side; node++) {
    nodes.push(
      [node + 1, 500 * (node % side), 500 * Math.floor(node / side), centroids.has(node) ? node + 1 : ""].join(),
    );
    for (const next of [(node + 1) % side ? node + 1 : side * side, node + side].filter((next) => next < side * side)) {
      const road = [900 * 2 ** Math.floor(uniform(0, 3)), uniform(0.4, 0.9).toFixed(3)];
      links.push([links.length, node + 1, next + 1, ...road].join());
      links.push([links.length, next + 1, node + 1, ...road].join());
    }
  }
  const tables: Record<string, string[]> = { "nodes.csv": nodes, "links.csv": links };
  if (counted > 0) {
    const days = (link: number, mean: number) =>
      [1, 2, 3, 4, 5].map((day) => `${link + 1},2024-04-0${day},${uniform(0.9 * mean, 1.1 * mean).toFixed(0)}`);
    const rows = [...sample(counted, links.length - 1)].flatMap((link) => days(link, uniform(200, 900)));
    tables["flows.csv"] = ["link_id,date,flow", ...rows];
  } else {
    const [ids, mean] = [[...centroids].map((node) => node + 1), (25 * side * side) / zones ** 2];
    const row = (id: number) => [id, ...ids.map(() => uniform(0.2 * mean, 1.8 * mean).toPrecision(4))].join();
    tables["demand.csv"] = [["origin", ...ids].join(), ...ids.map(row)];
  }
  for (const [name, rows] of Object.entries(tables)) await writeFile(join(folder, name), rows.join("\n"));
  return Object.keys(tables);
}
