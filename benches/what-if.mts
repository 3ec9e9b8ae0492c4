// Times one-link what-ifs on Anaheim in the page, from the click on Apply to the frame that shows the answer.
// The target is 200 ms. Run with: scripts/build && npm run bench --prefix tests/browser -- what-if

import { realFiles } from "../tests/browser/support/files.ts";
import { expect, test } from "../tests/browser/support/fixtures.ts";

test("a one-link what-if on Anaheim", async ({ wardrop, page }) => {
  await wardrop.upload(realFiles("tntp/Anaheim", "Anaheim_net.tntp", "Anaheim_trips.tntp"));
  await wardrop.run();
  await wardrop.open("Improve");
  await wardrop.button("What if").click();
  const section = wardrop.card("Against the base").root;

  for (const change of ["Change a link's capacity", "Close a link"]) {
    await page.getByRole("combobox", { name: "Change", exact: true }).selectOption({ label: change });
    const times: number[] = [];
    for (const link of ["115", "200", "250", "300", "500", "600", "700"]) {
      await expect(section).toContainText("The base takes");
      await page.getByRole("combobox", { name: "Link", exact: true }).selectOption(link);
      const time = await section.evaluate(async (element) => {
        const start = performance.now();
        document.querySelector<HTMLElement>("form button[type=submit]")?.click();
        while (!element.querySelector("svg") && performance.now() - start < 10_000) {
          await new Promise(requestAnimationFrame);
        }
        // A task queued within a frame runs once the frame is painted.
        await new Promise((painted) => setTimeout(painted));
        return performance.now() - start;
      });
      await expect(section).toContainText("Total time goes from");
      times.push(Math.round(time));
      await page.getByRole("button", { name: "Undo" }).click();
    }
    console.log(`${change}: ${times.join(", ")} ms (target: 200 ms).`);
  }
});
