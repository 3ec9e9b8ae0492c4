// The editor, as a user meets it.

import { expect, type Locator } from "@playwright/test";
import type { Wardrop } from "./wardrop.ts";

/** A place on the sheet, as shares of its width and height. */
export type Spot = readonly [number, number];

export const BRAESS = { Home: [0.12, 0.5], North: [0.5, 0.15], South: [0.5, 0.85], Work: [0.88, 0.5] } as const;

export class Editor {
  readonly wardrop: Wardrop;
  readonly sheet: Locator;
  readonly inspector: Locator;
  readonly subject: Locator;
  readonly said: Locator;
  readonly poa: Locator;
  readonly links: Locator;

  constructor(wardrop: Wardrop) {
    const { page } = wardrop;
    this.wardrop = wardrop;
    this.sheet = page.getByRole("application", { name: "Sheet" });
    this.inspector = page.getByRole("region", { name: "Inspector" });
    this.subject = this.inspector.getByRole("heading");
    this.said = page.getByRole("region", { name: "Drawing" }).getByRole("status").first();
    this.poa = page.getByRole("group", { name: "Price of anarchy", exact: true });
    this.links = page.getByRole("table", { name: "Links" }).locator("tbody").getByRole("row");
  }

  async open() {
    await this.wardrop.open("Editor");
    await expect(this.sheet).toBeVisible();
  }

  /** The average trip and the total time under a routing. */
  times(routing: "Selfish" | "Optimal"): Locator {
    const table = this.wardrop.page.getByRole("table", { name: "Travel time" });
    return table.getByRole("row", { name: routing }).getByRole("cell");
  }

  async take(tool: "Select" | "Node" | "Link" | "Trips") {
    await this.wardrop.page.getByRole("group", { name: "Tool" }).getByRole("button", { name: tool }).click();
  }

  /** Where a spot is in the window, once the sheet has been scrolled to its middle. */
  async pixel([across, down]: Spot): Promise<[number, number]> {
    const box = await this.sheet.evaluate((sheet) => {
      sheet.scrollIntoView({ block: "center" });
      const { x, y, width, height } = sheet.getBoundingClientRect();
      return { x, y, width, height };
    });
    return [box.x + across * box.width, box.y + down * box.height];
  }

  async click(spot: Spot) {
    await this.wardrop.page.mouse.click(...(await this.pixel(spot)));
  }

  async drag(from: Spot, to: Spot) {
    const { mouse } = this.wardrop.page;
    await mouse.move(...(await this.pixel(from)));
    await mouse.down();
    await mouse.move(...(await this.pixel(to)), { steps: 4 });
    await mouse.up();
  }

  field(name: string): Locator {
    return this.inspector.getByRole("textbox", { name, exact: true });
  }

  slider(name: string): Locator {
    return this.inspector.getByRole("slider", { name, exact: true });
  }

  async enter(name: string, text: string) {
    await this.field(name).fill(text);
    await this.field(name).press("Enter");
  }

  async submit(form: "Add node" | "Add link" | "Set trips", texts: Record<string, string>) {
    const root = this.wardrop.page.getByRole("form", { name: form });
    for (const [name, text] of Object.entries(texts)) {
      await root.getByLabel(name, { exact: true }).fill(text);
    }
    await root.getByRole("button").press("Enter");
  }

  async find(text: string) {
    const search = this.wardrop.page.getByRole("textbox", { name: "Find a node or link" });
    await search.fill(text);
    await search.press("Enter");
  }

  async drawLink(from: Spot, to: Spot, time: string) {
    await this.take("Link");
    await this.drag(from, to);
    await expect(this.field("Time")).toHaveValue("10 + 0.01 x");
    await this.enter("Time", time);
  }

  /** Draws Braess's network from nothing, without the shortcut: 4,000 trips of 65 minutes. */
  async drawDiamond() {
    const { Home, North, South, Work } = BRAESS;
    await this.open();
    await this.wardrop.button("New drawing").click();
    for (const [name, spot] of Object.entries(BRAESS)) {
      await this.click(spot);
      await expect(this.subject).toHaveText("Node 1");
      await this.enter("Id", name);
    }
    await this.drawLink(Home, North, "x/100");
    await this.drawLink(North, Work, "45");
    await this.drawLink(Home, South, "45");
    await this.drawLink(South, Work, "x/100");
    await this.take("Trips");
    await this.drag(Home, Work);
    await this.enter("Trips", "4000");
  }

  /** Adds the free shortcut, which makes the trips take 80 minutes and the price of anarchy 1.237. */
  async drawShortcut() {
    await this.drawLink(BRAESS.North, BRAESS.South, "0");
  }

  async drawBraess() {
    await this.drawDiamond();
    await this.drawShortcut();
  }
}
