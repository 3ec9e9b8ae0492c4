// Trip tables in TNTP form: scaled, or made up for a network that has none.

/** The same table with every volume multiplied by `factor`. */
export function scaledTrips(text: string, factor: number): string {
  const scaled = (_: string, before: string, volume: string) => `${before}${Number(volume) * factor}`;
  return text.replace(/(<TOTAL OD FLOW>\s*|\d\s*:\s+)([\d.]+(?:e[-+]?\d+)?)(?=\s*(?:;|<END))/gi, scaled);
}

export interface Gravity {
  zones: number;
  pairs: number;
  trips: number;
  /** The distance, in the unit of the coordinates, over which demand falls to 1/e. */
  reach: number;
}

/** A seeded gravity model between the first nodes of a node file. The pairs kept lean to the heavier ones. */
export function gravityTrips(nodeFile: string, { zones, pairs, trips, reach }: Gravity): string {
  let state = 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const rows = nodeFile.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const places = rows.flatMap(([id = 0, x = 0, y = 0]) =>
    id >= 1 && id <= zones ? [{ id, x, y, size: 0.5 + uniform() }] : [],
  );

  // Each zone sends trips in proportion to its size, however many neighbours it has.
  const volumes = places.map((from) => {
    const pulls = places.map((to) =>
      to === from ? 0 : to.size * Math.exp(-Math.hypot(to.x - from.x, to.y - from.y) / reach),
    );
    const all = pulls.reduce((sum, pull) => sum + pull);
    return pulls.map((pull) => (from.size * pull) / all);
  });
  const ranks = Float64Array.from(volumes.flat(), (volume) => volume / uniform() ** 3);
  const least = ranks.toSorted().at(-pairs) ?? 0;
  const kept = volumes.map((row, from) =>
    row.map((volume, to) => ((ranks[from * zones + to] ?? 0) >= least ? volume : 0)),
  );
  const scale = trips / kept.flat().reduce((sum, volume) => sum + volume);

  const entry = (volume: number, to: number) =>
    volume > 0 ? `${places[to]?.id} : ${(volume * scale).toPrecision(4)};\n` : "";
  const blocks = kept.map((row, from) => `Origin ${places[from]?.id}\n${row.map(entry).join("")}`);
  return `<NUMBER OF ZONES> ${zones}\n<TOTAL OD FLOW> ${trips}\n<END OF METADATA>\n\n${blocks.join("\n")}`;
}
