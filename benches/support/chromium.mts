// Wardrop in Chromium: the page's own two workers, from the bytes of the files to the equilibrium's flows.
//
// The page also solves the optimum, which no peer is asked for. So its requests are recorded once, and
// then sent to fresh workers, with the job `Equilibrium` in place of the study.

import { join } from "node:path";
import { keepUnfolded, Wardrop } from "../../tests/browser/pages/wardrop.ts";
import type { Browser, Page } from "../../tests/browser/support/fixtures.ts";
import type { Problem } from "./problems.mts";
import type { Answer, Program } from "./programs.mts";
import { pageUsage } from "./usage.mts";

/** A worker's address, and the first request that the page sent it. */
type Recorded = Record<"file_worker" | "worker", { url: string; request: number[] }>;

/** When the clock starts. The browser compiles a function as it is first called, so a second use shows the rest. */
export const CLOCKS = ["workers' start", "first use", "second use"] as const;
type Clock = (typeof CLOCKS)[number];

const files = ({ folder }: Problem) => ["net.tntp", "trips.tntp"].map((name) => join(folder, name));

async function record(page: Page, url: string, problem: Problem): Promise<Recorded> {
  await page.addInitScript(() => {
    const recorded: Record<string, unknown> = {};
    class Recording extends Worker {
      constructor(url: string, options: WorkerOptions) {
        super(url, options);
        const post = this.postMessage.bind(this);
        this.postMessage = (message: [File[], Uint8Array]) => {
          const program = new URL(url, location.href).searchParams.get("program") ?? "";
          if (program === "worker" || message[0].length > 0) recorded[program] ??= { url, request: [...message[1]] };
          // The study is never started.
          if (program !== "worker") post(message);
        };
      }
    }
    Object.assign(window, { recorded, Worker: Recording });
  });
  await page.addInitScript(keepUnfolded);
  await page.goto(url);
  const wardrop = new Wardrop(page);
  await wardrop.upload(files(problem));
  await wardrop.set({ gap: String(problem.gap) });
  await wardrop.runButton.click();
  await page.waitForFunction(() => Reflect.get(window, "recorded").worker);
  return page.evaluate(() => Reflect.get(window, "recorded"));
}

/** Runs in the browser. Messages are in postcard's encoding of `jobs::Request` and `jobs::Reply`. */
async function replay(input: HTMLInputElement, { recorded, from }: { recorded: Recorded; from: Clock }) {
  const [READY, PROGRESS, DONE, OK] = [0, 1, 2, 0];
  const varint = (bytes: Uint8Array): [number, Uint8Array] => {
    const length = bytes.findIndex((byte) => byte < 128) + 1;
    return [bytes.subarray(0, length).reduceRight((sum, byte) => sum * 128 + (byte % 128), 0), bytes.subarray(length)];
  };
  const hear = (worker: Worker, wanted: number) =>
    new Promise<Uint8Array>((heard, failed) => {
      worker.onerror = ({ message }) => failed(new Error(message));
      worker.onmessage = ({ data }: MessageEvent<Uint8Array>) => {
        if (data[0] === PROGRESS) return;
        if (data[0] === wanted && (wanted === READY || data[1] === OK)) heard(data);
        else failed(new Error(new TextDecoder().decode(data)));
      };
    });
  const ask = async (worker: Worker, files: File[], ...parts: Uint8Array[]) => {
    worker.postMessage(
      [files, ...parts],
      parts.map(({ buffer }) => buffer as ArrayBuffer),
    );
    return varint((await hear(worker, DONE)).subarray(2))[1];
  };

  const begun = performance.now();
  // The page starts both workers while the user is choosing, and they use that time to warm up.
  const early = from === "workers' start" ? "" : "&early";
  const started = ({ url }: { url: string }) => new Worker(url.replace("&early", "") + early, { name: url });
  const [reader, solver] = [started(recorded.file_worker), started(recorded.worker)];
  await Promise.all([hear(reader, READY), hear(solver, READY)]);
  if (early) await new Promise((done) => setTimeout(done, 1000));
  // `MakePlan` ends its request, and `Equilibrium` has the next number.
  const request = recorded.worker.request.map((byte, at, all) => byte + Number(at === all.length - 1));
  const solve = async () => {
    const reading = await ask(reader, [...(input.files ?? [])], Uint8Array.from(recorded.file_worker.request));
    if (reading[0] !== OK) throw new Error("the files were refused");
    return varint(await ask(solver, [], Uint8Array.from(request), reading.subarray(1)));
  };
  if (from === "second use") await solve();
  const start = from === "workers' start" ? begun : performance.now();
  const [links, solution] = await solve();
  const seconds = (performance.now() - start) / 1000;

  const numbers = (bytes: Uint8Array, count: number) => [...new Float64Array(bytes.slice(0, 8 * count).buffer)];
  // After the flows come an empty list of classes, the times, three totals, and the gap.
  const gap = numbers(varint(solution.subarray(8 * links + 1))[1], links + 4).at(-1) ?? Number.NaN;
  return { seconds, gap, flows: numbers(solution, links) };
}

export function chromium(browser: Browser, url: string, from: Clock): Program {
  let recorded: Recorded | undefined;
  const inPage = async <T,>(work: (page: Page) => Promise<T>): Promise<T> => {
    // A context of its own has no compiled code from an earlier round.
    const context = await browser.newContext({ serviceWorkers: "block" });
    return work(await context.newPage()).finally(() => context.close());
  };
  return {
    name: `Chromium, from ${from}`,
    async solve(problem): Promise<Answer> {
      recorded ??= await inPage((page) => record(page, url, problem));
      const requests = recorded;
      return inPage(async (page) => {
        await page.route(url, (route) =>
          route.fulfill({ contentType: "text/html", body: "<input type=file multiple>" }),
        );
        await page.goto(url);
        await page.locator("input").setInputFiles(files(problem));
        // The browser is still busy with closing the last page and opening this one.
        await page.waitForTimeout(1000);
        const found = await page.locator("input").evaluate(replay, { recorded: requests, from });
        const { megabytes } = await pageUsage(browser);
        return { ...found, megabytes };
      });
    },
  };
}
