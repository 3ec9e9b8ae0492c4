// A planner's schemes, drawn on the map of Cambridge, and their notes.

import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { NetworkMap } from "./pages/map.ts";
import { loadCambridge } from "./support/cambridge.ts";
import { download } from "./support/download.ts";
import { expect, test } from "./support/fixtures.ts";

async function pagesOf(page: Page, html: string): Promise<number> {
  const sheet = await page.context().newPage();
  await sheet.setContent(html);
  const pdf = await sheet.pdf({ format: "A4" });
  await sheet.close();
  return pdf.toString("latin1").match(/\/Type \/Page\b/g)?.length ?? 0;
}

test("four schemes are each drawn in at most six actions, and each has a note of two pages", async ({
  wardrop,
  page,
}) => {
  test.slow();
  await loadCambridge(wardrop);
  await wardrop.set({ draws: "19" });
  await wardrop.run();
  await wardrop.open("Improve");
  const map = new NetworkMap(page);
  const press = (name: string) => () => wardrop.button(name).click();
  const type = (name: string, text: string) => () => page.getByRole("textbox", { name, exact: true }).fill(text);
  const click = (right: number, down: number) => async () => {
    const { x, y } = await map.middle();
    await page.mouse.click(x + right, y + down);
  };
  const centre = [click(-35, -35), click(45, 45)];
  const schemes: [RegExp, (() => Promise<void>)[]][] = [
    [/Close/, [press("Close a road"), click(10, 10)]],
    [/20\smph/, [press("Speed limit"), ...centre, type("Limit in km/h or mph", "20 mph")]],
    [/harge/, [press("Entry charge"), ...centre]],
    [/3,000\shomes/, [press("Homes and jobs"), click(-60, -60), type("Homes", "3000")]],
  ];
  for (const [label, drawing] of schemes) {
    const actions = [press("New scenario"), ...drawing, press("Add to the scheme")];
    expect(actions.length).toBeLessThanOrEqual(6);
    for (const action of actions) await action();
    await expect(page.getByRole("list", { name: "Changes" })).toContainText(label, { timeout: 0 });
    await expect(page.getByRole("note", { name: "Range" })).toContainText(/\d/, { timeout: 0 });
    const note = await readFile(
      await (await download(page.getByRole("button", { name: "Scheme note" }))).path(),
      "utf8",
    );
    expect(note).toMatch(label);
    expect(await pagesOf(page, note)).toBe(2);
  }
  await expect(wardrop.card("All scenarios").rows).toHaveCount(5);

  await wardrop.kept();
  await page.reload();
  await expect(page.getByRole("list", { name: "Changes" })).toContainText("3,000 homes", { timeout: 0 });
});

test("a bus gate is drawn in at most six actions, lets heavy vehicles pass, and has a note of two pages", async ({
  wardrop,
  page,
}) => {
  test.slow();
  await loadCambridge(wardrop);
  await page.getByRole("button", { name: "Model cars and heavy vehicles" }).click();
  await expect(wardrop.card("In use").root).toContainText("car, heavy");
  await wardrop.set({ draws: "0" });
  await wardrop.run();
  await wardrop.open("Improve");
  await wardrop.button("New scenario").click();
  await wardrop.button("Close a road").click();
  const { x, y } = await new NetworkMap(page).middle();
  await page.mouse.click(x - 20, y + 40);
  await page.getByRole("checkbox", { name: "Let heavy pass" }).check();
  await wardrop.button("Add to the scheme").click();
  await expect(page.getByRole("list", { name: "Changes" })).toContainText(/heavy/, { timeout: 0 });
  const note = await readFile(await (await download(page.getByRole("button", { name: "Scheme note" }))).path(), "utf8");
  expect(note).toMatch(/heavy/);
  expect(await pagesOf(page, note)).toBe(2);
});

test("an area is drawn by the keyboard, goes with the link, and changes nothing if it is empty", async ({
  wardrop,
  page,
  freshProfile,
}) => {
  await wardrop.runExample("city");
  await wardrop.open("Improve");
  await wardrop.button("What if").click();
  const map = new NetworkMap(page);
  const draw = async (keys: string[]) => {
    await wardrop.button("No through traffic").press("Enter");
    await expect(map.surface).toBeFocused();
    for (const key of keys) await page.keyboard.press(key);
    await wardrop.button("Add to the scheme").press("Enter");
  };
  await draw(["Enter", "Enter"]);
  await expect(wardrop.fault).toContainText("holds no road");
  await expect(page.getByRole("list", { name: "Changes" }).getByRole("listitem")).toHaveCount(0);

  await draw(["ArrowLeft", "ArrowUp", "Enter", "ArrowRight", "ArrowRight", "ArrowDown", "ArrowDown", "Enter"]);
  await expect(page.getByRole("list", { name: "Changes" })).toContainText("Keep through traffic out");
  const answer = await wardrop.card("Against the base").root.getByRole("paragraph").first().innerText();
  const other = await freshProfile(await wardrop.copyLink());
  await expect(other.card("Against the base").root).toContainText(answer, { timeout: 0 });
});
