import { BRAESS, Editor } from "./pages/editor.ts";
import { realFiles, textFile } from "./support/files.ts";
import { expect, test } from "./support/fixtures.ts";

test("Braess's network is drawn from nothing, and shows the paradox", async ({ wardrop, page }) => {
  const editor = new Editor(wardrop);
  await editor.drawDiamond();
  await expect(editor.times("Selfish")).toHaveText(["65", "260,000"]);
  await editor.drawShortcut();
  await expect(editor.times("Selfish")).toHaveText(["80", "320,000"]);
  await expect(editor.times("Optimal")).toHaveText(["64.69", "258,750"]);
  await expect(editor.poa).toContainText("1.237");
  await expect(editor.links.last().getByRole("cell")).toHaveText([
    "5",
    "North",
    "South",
    "0",
    "4,000",
    "0",
    "500",
    "0",
  ]);
  await wardrop.button("Optimal").click();
  await expect(editor.sheet).toContainText("500 · 0 min");

  await wardrop.run();
  await expect(wardrop.measure("Price of anarchy in the model")).toContainText("1.237");

  await editor.open();
  await wardrop.button("Undo").click();
  await page.keyboard.press("Control+z");
  await expect(editor.times("Selfish").first()).toHaveText("65");
  await page.keyboard.press("Control+Shift+z");
  await wardrop.button("Redo").click();
  await expect(editor.times("Selfish").first()).toHaveText("80");
});

test("a slider solves as it moves, never blanks the answer, and is one step to undo", async ({ wardrop, page }) => {
  const editor = new Editor(wardrop);
  await wardrop.runExample("Braess");
  await editor.open();
  await expect(editor.poa).toContainText("1.237");
  const seen = await editor.poa.evaluateHandle((poa) => {
    const texts: string[] = [];
    const watch = new MutationObserver(() => texts.push(poa.textContent));
    watch.observe(poa, { subtree: true, childList: true, characterData: true });
    return texts;
  });
  await editor.slider("All trips").hover();
  const box = await editor.slider("All trips").boundingBox();
  await page.mouse.down();
  await page.mouse.move((box?.x ?? 0) + (box?.width ?? 0) + 5, box?.y ?? 0, { steps: 20 });
  // With 10,000 drivers nobody takes the shortcut: 45 + 5000 / 100.
  await expect(editor.times("Selfish").first()).toHaveText("95");
  await page.mouse.up();
  expect((await seen.jsonValue()).filter((text) => !/1\.\d{3}/.test(text))).toEqual([]);
  await expect(wardrop.status).toContainText("out of date");
  await wardrop.button("Undo").click();
  await expect(editor.field("All trips")).toHaveValue("4000");
  await expect(wardrop.status).not.toContainText("out of date");
});

test("Pigou's roads are built with forms and keys alone", async ({ wardrop, page }) => {
  const editor = new Editor(wardrop);
  await editor.open();
  await editor.submit("Add node", { Id: "Home" });
  await editor.sheet.press("Enter");
  await editor.enter("Id", "Work");
  await editor.submit("Add link", { From: "Home", To: "Work" });
  await editor.enter("Time", "60");
  await editor.take("Link");
  for (const key of ["n", "Enter", "n", "Enter"]) {
    await editor.sheet.press(key);
  }
  await expect(editor.subject).toHaveText("Link 2");
  await editor.enter("Time", "0.06 x");
  await editor.submit("Set trips", { From: "Home", To: "Work", Trips: "1000" });
  await expect(editor.poa).toContainText("1.333");

  await editor.sheet.press("n");
  await editor.sheet.press("ArrowUp");
  await expect(editor.field("North")).not.toHaveValue("0");
  await page.keyboard.press("Control+z");
  await expect(editor.field("North")).toHaveValue("0");
  await editor.sheet.press("Delete");
  await expect(editor.said).toHaveText("Deleted node Home, with 2 links and 1,000 trips.");
});

test("bad input is explained and kept, a pair that is cut off is named, and names stay text", async ({ wardrop }) => {
  const editor = new Editor(wardrop);
  await editor.drawDiamond();
  await editor.find("link 1");
  await editor.enter("Time", "10 - x");
  await expect(wardrop.fault).toContainText('"10 - x" is not a sum of terms in x');
  await expect(editor.field("Time")).toHaveValue("10 - x");
  await wardrop.button("Delete link").click();
  await expect(editor.times("Selfish").first()).toHaveText("85");
  await editor.find("link 3");
  await wardrop.button("Reverse").click();
  await expect(wardrop.fault).toContainText("No route leads from node Home to Work");
  await wardrop.button("Make two-way").click();
  await expect(editor.times("Selfish").first()).toHaveText("85");

  const name = "<img src=x onerror=a>";
  await editor.take("Select");
  await editor.click(BRAESS.North);
  await editor.enter("Id", "Work");
  await expect(wardrop.fault).toContainText('There is already a node "Work"');
  await editor.enter("Id", name);
  await expect(editor.sheet).toContainText(name);
  await expect(wardrop.page.locator("main img")).toHaveCount(0);
});

test("a new drawing, and data loaded elsewhere, can both be undone", async ({ wardrop }) => {
  const editor = new Editor(wardrop);
  await wardrop.runExample("Pigou");
  await editor.open();
  await wardrop.button("New drawing").click();
  await expect(editor.links).toHaveCount(0);
  await wardrop.runButton.click();
  await expect(wardrop.fault).toContainText("There is no demand");
  for (const view of ["Data", "Map", "Editor"]) {
    await wardrop.open(view);
  }
  await wardrop.button("Undo").click();
  await expect(editor.poa).toContainText("1.333");
  await wardrop.runExample("Braess");
  await editor.open();
  await expect(editor.poa).toContainText("1.237");
  await wardrop.button("Undo").click();
  await expect(editor.poa).toContainText("1.333");
});

test("a network without coordinates is laid out, and both directions change together", async ({ wardrop }) => {
  const editor = new Editor(wardrop);
  await wardrop.upload([
    textFile("links.csv", "link_id,from_node,to_node,capacity,free_flow_time", "1,A,B,1000,10", "2,B,A,1000,10"),
    textFile("demand.csv", "origin,destination,demand", "A,B,1000", "B,A,1000"),
  ]);
  await editor.open();
  await expect(editor.times("Selfish").first()).toHaveText("11.5");
  await editor.links.first().getByRole("button").click();
  await editor.enter("Capacity", "500");
  await expect(editor.times("Selfish").first()).toHaveText("34");
  await editor.inspector.getByRole("combobox", { name: "Cost curve" }).selectOption({ index: 1 });
  await editor.enter("Power", "1");
  await expect(editor.times("Selfish").first()).toHaveText("13");
});

test.describe("on a touch screen", () => {
  test.use({ hasTouch: true, viewport: { width: 360, height: 720 } });

  test("taps draw, a finger moves a node, and two zoom", async ({ wardrop, page, context }) => {
    const editor = new Editor(wardrop);
    const { Home, Work } = BRAESS;
    await editor.open();
    for (const tool of ["Node", "Link", "Trips"] as const) {
      await editor.take(tool);
      await page.touchscreen.tap(...(await editor.pixel(Home)));
      await page.touchscreen.tap(...(await editor.pixel(Work)));
    }
    await expect(editor.times("Selfish")).toHaveText(["20", "20,000"]);

    const screen = await context.newCDPSession(page);
    const swipe = async (...fingers: (readonly [readonly [number, number], readonly [number, number]])[]) => {
      for (const [type, end] of [
        ["touchStart", 0],
        ["touchMove", 1],
      ] as const) {
        const pixels = await Promise.all(fingers.map((finger) => editor.pixel(finger[end])));
        await screen.send("Input.dispatchTouchEvent", {
          type,
          touchPoints: pixels.map(([x, y], id) => ({ x, y, id })),
        });
      }
      await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await expect(editor.sheet).toContainText("1; 2");
    await editor.take("Select");
    await swipe([Home, [0.2, 0.2]]);
    await expect(editor.said).toHaveText("Moved node 1.");
    await swipe(
      [
        [0.4, 0.8],
        [0.1, 0.8],
      ],
      [
        [0.6, 0.8],
        [0.9, 0.8],
      ],
    );
    await expect(editor.sheet).not.toContainText("1; 2");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });
});

test("a link among Chicago's thousands is found and changed, and solving waits to be asked", async ({ wardrop }) => {
  const editor = new Editor(wardrop);
  await wardrop.upload(
    realFiles("tntp/Chicago-Sketch", ...["net", "node", "trips"].map((part) => `ChicagoSketch_${part}.tntp`)),
  );
  await editor.open();
  await expect(editor.inspector).toContainText("933 nodes, 2950 links");
  await expect(editor.sheet).toHaveText("");
  await editor.find("node 547");
  await expect(editor.sheet).toContainText(/\b547\b/);
  await editor.find("link 1000");
  await editor.enter("Capacity", "1234");
  await expect(editor.links.filter({ hasText: "x/1,234" }).first()).toBeVisible();
  await wardrop.button("Solve now").click();
  await expect(editor.poa).toContainText(/1\.0\d\d/, { timeout: 0 });
});
