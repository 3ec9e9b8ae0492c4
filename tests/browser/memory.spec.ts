// A browser that grants WebAssembly only 64 MB.

import config from "./playwright.config.ts";
import { textFile } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

test.use({ launchOptions: { ...config.use?.launchOptions, args: ["--js-flags=--wasm-max-mem-pages=1024"] } });

test("running out of memory while reading is a message, and the inputs survive", async ({ wardrop }) => {
  const rows = (row: (number: number) => string) => Array.from({ length: 4000 }, (_, index) => row(index + 1));
  const links = textFile("links.csv", "from,to,capacity,fftt", ...rows((link) => `${link},${link + 1},1000,1`));
  await wardrop.upload([links, textFile("demand.csv", "origin,destination,demand", "1,9,500")]);
  // 4,000 days of 4,000 links take 256 MB.
  await wardrop.upload([textFile("flows.csv", "day,link_id,flow", ...rows((day) => `${day},4000,${day}`))]);
  await expect(wardrop.fault).toContainText("lack of memory");
  await wardrop.button("Undo the change").click();
  await wardrop.run();
});
