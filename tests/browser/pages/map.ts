// The map, in its own view or on the Overview.

import { expect, type Locator, type Page } from "@playwright/test";
import { Card } from "./card.ts";

export class NetworkMap extends Card {
  readonly surface: Locator;
  readonly legend: Locator;
  readonly selected: Locator;
  readonly zoom: Locator;
  readonly tooltip: Locator;

  constructor(page: Page) {
    super(page.getByRole("region", { name: /^(Map|The network)(,|$)/ }));
    this.surface = this.root.getByRole("application");
    this.legend = this.root.getByRole("group", { name: "Legend" });
    this.selected = this.root.getByRole("group", { name: "Selected" });
    this.zoom = this.root.getByRole("group", { name: "Zoom" });
    this.tooltip = this.root.locator(".tooltip");
  }

  async press(name: string) {
    await this.root.getByRole("button", { name, exact: true }).click();
  }

  async show(label: string) {
    await this.root.getByRole("combobox", { name: "The map shows" }).selectOption({ label });
  }

  /** Unfolds the map's table and the buttons that save it. */
  async unfold() {
    if (await this.root.getByRole("table").first().isHidden()) await this.root.getByText("The map, as a table").click();
  }

  override async save(format: "SVG" | "CSV") {
    await this.unfold();
    return super.save(format);
  }

  /** The middle of the map on the screen, once it is drawn. */
  async middle(): Promise<{ x: number; y: number }> {
    await expect(this.legend).toBeVisible();
    await this.surface.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const { x, y, width, height } = await this.surface.evaluate((element) => element.getBoundingClientRect().toJSON());
    return { x: x + width / 2, y: y + height / 2 };
  }

  /** The colour at the middle of the picture, and the share of the picture that is painted. */
  painted(): Promise<{ middle: number[]; share: number }> {
    return this.surface
      .locator("canvas")
      .first()
      .evaluate((canvas: HTMLCanvasElement) => {
        const { width, height } = canvas;
        const pixels = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? new Uint8ClampedArray();
        const at = 4 * (width * Math.floor(height / 2) + Math.floor(width / 2));
        const covered = pixels.filter((value, index) => index % 4 === 3 && value > 0).length;
        return { middle: [...pixels.slice(at, at + 4)], share: covered / (width * height) };
      });
  }
}
