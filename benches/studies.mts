// Times whole studies beside one solve of the same network, on two threads beside one, and beside Path4GMNS's ODME.
// Then times very large and saturated networks.
// Run with: cargo build --release && npm run bench --prefix tests/browser -- studies

import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { parseCsv, realFiles } from "../tests/browser/support/files.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";
import { figure, median, spread } from "./support/figures.mts";
import { writeGrid } from "./support/grids.mts";
import { located } from "./support/programs.mts";
import { timed, WARDROP } from "./support/usage.mts";

const FOLDS = 5;
const CHICAGO = () => realFiles("gmns/Chicago_Sketch", "link.csv", "node.csv", "demand.csv", "measurement.csv");
const ROANOKE = () => [
  ...realFiles("roanoke", "link.csv", "node.csv", "links_vol.csv", "zones.csv"),
  "--repair=road-types",
];
/** Vehicles an hour on each lane. They are lower than the defaults, so the roads are fuller. */
const LOW_CAPACITIES = {
  interstate_principal_freeway: 2000,
  minor_freeway: 1800,
  highspeed_ramp: 1400,
  lowspeed_ramp: 1000,
  principal_arterial: 900,
  major_arterial: 800,
  minor_arterial: 700,
  major_collector: 600,
  minor_collector: 500,
  local: 400,
};
const CITIES = {
  Roanoke: ROANOKE,
  "Roanoke with low capacities": () => [
    ...ROANOKE(),
    ...Object.entries(LOW_CAPACITIES).map(([type, capacity]) => `--road-type=${type}=${capacity}`),
  ],
  "Chicago Sketch": CHICAGO,
  "Cambridge with its times": () => [
    ...realFiles(
      "cambridge",
      "overpass_drive.json",
      "dft_aadf_by_direction.csv",
      "zones.geojson",
      "bluetooth_segments.csv",
      "bluetooth_times.csv",
    ),
    ...["--where=dft_aadf_by_direction.csv:year=2015", "--period=AM"],
  ],
};

test.beforeEach(() => mkdir(test.info().outputDir, { recursive: true }));

const inFolder = (...names: string[]) => join(test.info().outputDir, ...names);
const run = (...command: string[]) => timed(inFolder(), WARDROP, ...command, "--json");
const table = async (path: string) => parseCsv(await readFile(path, "utf8"));

for (const [name, files] of Object.entries(CITIES)) {
  test(`${name}, in solves`, async () => {
    await run("study", ...files(), "--draws=0", "--out=estimated", "--export=tntp");
    const solves = [];
    for (let round = 0; round < 5; round++)
      solves.push(
        (
          await timed(
            inFolder(),
            process.env.WARDROP_EARLIER ?? WARDROP,
            "poa",
            "estimated/tntp",
            "--gap=1e-10",
            "--threads=1",
          )
        ).seconds,
      );
    const solve = median(solves);
    const point = await run("study", ...files(), "--draws=0", "--threads=1");
    const [one, two] = [await run("study", ...files(), "--threads=1"), await run("study", ...files(), "--threads=2")];
    expect(two.out, "the result on two threads").toBe(one.out);
    const inSolves = ({ seconds }: { seconds: number }) => `${figure(seconds / solve)} solves (${figure(seconds)} s)`;
    console.log(
      `A solve takes ${spread(solves)} s, the point estimate ${inSolves(point)}, and with intervals ${inSolves(one)}.`,
    );
    console.log(`Two threads are ${figure(one.seconds / two.seconds)} times as fast.`);
  });
}

test("Chicago Sketch's demand beside Path4GMNS's ODME", async () => {
  const python = located("WARDROP_PATH4GMNS");
  test.skip(Boolean(python.missing), python.missing);
  for (const file of CHICAGO()) await copyFile(file, inFolder(basename(file)));
  const ends = (row: Record<string, string | undefined>) => `${row.from_node_id},${row.to_node_id}`;
  const ids = new Map((await table(inFolder("link.csv"))).map((link) => [ends(link), link.link_id]));
  const counts = (await table(inFolder("measurement.csv"))).filter((row) => row.measurement_type === "link");
  // Both directions of a road are hidden together.
  const foldOf = (row: (typeof counts)[number]) => (Number(row.from_node_id) + Number(row.to_node_id)) % FOLDS;
  const folds = Array.from({ length: FOLDS }, (_, fold) => counts.filter((row) => foldOf(row) === fold));
  for (const [fold, hidden] of folds.entries()) {
    const rows = counts.filter((row) => !hidden.includes(row)).map((row) => `link,${ends(row)},${row.count}`);
    await mkdir(inFolder(`fold-${fold}`));
    await writeFile(
      inFolder(`fold-${fold}`, "measurement.csv"),
      ["measurement_type,from_node_id,to_node_id,count", ...rows].join("\n"),
    );
  }
  await timed(inFolder(), python.path, join(import.meta.dirname, "support/estimate_with_path4gmns.py"));

  type Assigned = { links: { id: string; flow: number }[] };
  const flowsOf = ({ out }: { out: string }) =>
    new Map((JSON.parse(out) as Assigned).links.map(({ id, flow }) => [id, flow]));
  const unadjusted = flowsOf(await run("assign", "link.csv", "node.csv", "demand.csv"));
  const [ratios, misses] = [
    [] as number[],
    { ours: [] as number[], theirs: [] as number[], unadjusted: [] as number[] },
  ];
  for (const [fold, hidden] of folds.entries()) {
    await writeFile(inFolder("hidden.txt"), hidden.map((row) => ids.get(ends(row))).join("\n"));
    const study = await run("study", ...CHICAGO(), "--validate-on=hidden.txt", "--draws=0", "--threads=1");
    const { validation }: { validation: { link: string; modelled: number }[] } = JSON.parse(study.out);
    const ours = new Map(validation.map(({ link, modelled }) => [link, modelled]));
    const performance = await table(inFolder(`fold-${fold}`, "link_performance.csv"));
    const theirs = new Map(performance.map((link) => [link.link_id ?? "", Number(link.volume)]));
    ratios.push(study.seconds / Number(await readFile(inFolder(`fold-${fold}`, "seconds.txt"), "utf8")));
    for (const [who, flows] of [
      ["ours", ours],
      ["theirs", theirs],
      ["unadjusted", unadjusted],
    ] as const)
      misses[who].push(...hidden.map((row) => Number(flows.get(ids.get(ends(row)) ?? "")) - Number(row.count)));
  }
  const error = (own: number[]) => figure(Math.hypot(...own) / Math.hypot(...counts.map((row) => Number(row.count))));
  console.log(`A study takes ${spread(ratios)} of Path4GMNS's time.`);
  console.log(
    `Hidden counts are missed by ${error(misses.ours)}, by ${error(misses.theirs)} in Path4GMNS, and by ${error(misses.unadjusted)} with the matrix as supplied.`,
  );
});

test("a full matrix of 3,000 zones", async () => {
  const files = await writeGrid(inFolder(), { side: 60, zones: 3000, counted: 0 });
  const { seconds, cpu, megabytes } = await run("poa", "--gap=1e-4", ...files);
  console.log(`${figure(seconds)} s, ${figure(cpu)} s of CPU, ${megabytes?.toFixed(0)} MB.`);
});

test("a saturated network, with and without a given gap", async () => {
  const network = located("WARDROP_SATURATED");
  test.skip(Boolean(network.missing), network.missing);
  const settled = await run("poa", network.path, "--threads=1");
  const exact = await run("poa", network.path, "--threads=1", "--gap=1e-10", "--max-iterations=100000");
  const [early, late] = [settled, exact].map(({ out }) => (JSON.parse(out) as { poa: number }).poa);
  console.log(
    `${early} in ${figure(settled.seconds / exact.seconds)} of the ${figure(exact.seconds)} s that ${late} takes.`,
  );
});
