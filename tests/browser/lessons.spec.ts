import type { Page } from "@playwright/test";
import { Editor } from "./pages/editor.ts";
import type { Wardrop } from "./pages/wardrop.ts";
import { expect, test } from "./support/fixtures.ts";

async function open(wardrop: Wardrop, title: string) {
  await wardrop.open("Lessons");
  await wardrop.page.getByRole("link", { name: title }).click();
  await expect(wardrop.heading).toHaveText(title);
}

const outcome = (page: Page) => page.getByRole("region", { name: "What happens" });
const reading = (page: Page, name: string) => outcome(page).getByRole("group", { name, exact: true }).locator("strong");
const slide = (page: Page, name: string, value: number) => page.getByRole("slider", { name }).fill(String(value));

test("Pigou: the learner guesses, finds the optimum and steepens the road", async ({ wardrop, page }) => {
  await open(wardrop, "Pigou's two roads");
  await expect(page).toHaveURL(/#\/lessons\/pigou$/);
  await wardrop.button("Yes, and nobody would be slower").click();
  await expect(wardrop.card("Question").root.getByRole("status")).toContainText("Right.");
  await expect(reading(page, "Average trip")).toHaveText("60 min");
  await slide(page, "Drivers on the short road", 500);
  await expect(reading(page, "Average trip")).toHaveText("45 min");
  await expect(outcome(page)).toContainText("This is the optimum");
  await slide(page, "Power", 4);
  await expect(reading(page, "Price of anarchy")).toHaveText("2.151");
  await wardrop.button("Start again").click();
  await expect(reading(page, "Price of anarchy")).toHaveText("1.333");
});

test("Braess: the shortcut hurts, and the user's data stay until the editor is asked for", async ({
  wardrop,
  page,
}) => {
  await wardrop.runExample("Pigou");
  await open(wardrop, "Braess's paradox");
  await expect(reading(page, "Trip time")).toHaveText("65 min");
  await wardrop.button("Open").click();
  await expect(outcome(page)).toContainText("makes every trip 15 minutes longer");
  await slide(page, "Drivers", 2000);
  await expect(outcome(page)).toContainText("saves every driver 15 minutes");
  await expect(page.getByRole("banner")).toContainText("Pigou's two roads");
  await expect(wardrop.status).not.toContainText("out of date");

  const editor = new Editor(wardrop);
  await wardrop.button("Open in the editor").click();
  await expect(editor.times("Selfish").first()).toHaveText("40");
  await wardrop.button("Undo").click();
  await expect(editor.poa).toContainText("1.333");
});

test("a lesson's link keeps its controls", async ({ wardrop, page, freshProfile }) => {
  await open(wardrop, "Braess's paradox");
  await wardrop.button("Open").click();
  await slide(page, "Drivers", 3500);
  const teacher = await freshProfile(await wardrop.copyLink());
  // Everyone takes both bridges, for 3,500 / 100 minutes each.
  await expect(reading(teacher.page, "Trip time")).toHaveText("70 min");
});

test("demand: the price of anarchy peaks in the middle", async ({ wardrop, page }) => {
  await open(wardrop, "Worst in the middle");
  await expect(reading(page, "Price of anarchy")).toHaveText("1.000");
  await slide(page, "Demand", 100);
  await expect(reading(page, "Price of anarchy")).toHaveText("1.125");
  await expect(outcome(page)).toContainText("This is the peak");
  await slide(page, "Demand", 400);
  await expect(reading(page, "Price of anarchy")).toHaveText("1.017");
  await wardrop.button("A town").click();
  await expect(outcome(page).getByRole("img")).toHaveAccessibleName(/9 nodes and 24 links/);
});

test("tolls and cooperation each reach the optimum", async ({ wardrop, page }) => {
  await open(wardrop, "Tolls and cooperation");
  await slide(page, "Toll", 22.5);
  await expect(reading(page, "On the shortcut")).toHaveText("500");
  await expect(reading(page, "Average trip")).toHaveText("64.69 min");
  await wardrop.button("Cooperation").click();
  await slide(page, "Drivers who cooperate", 50);
  await expect(reading(page, "Cooperators")).toHaveText("75 min");
  await expect(reading(page, "The others")).toHaveText("60 min");
  await slide(page, "Drivers who cooperate", 87.5);
  await expect(outcome(page)).toContainText("This is the optimum");
});

test("learning: exact counts give the true curve, and noisy ones a flat one", async ({ wardrop, page }) => {
  await open(wardrop, "Learning the curve from counts");
  await expect(outcome(page)).toContainText("The inverse method finds the delay to within 1 %");
  await slide(page, "Noise", 10);
  await expect(outcome(page)).toContainText(/The inverse method finds \d+\s% too little delay/);
  await expect(wardrop.card("The true curve and the two estimates").root).toContainText("Flow fit");
});

test("lessons have addresses, and a wrong one leads to the list", async ({ wardrop, page, site }) => {
  await page.goto(`${site.url}#/lessons/tolls`);
  await page.reload();
  await page.getByRole("link", { name: "Next:" }).click();
  await expect(wardrop.heading).toHaveText("Learning the curve from counts");
  await expect(page.getByRole("main")).toBeFocused();
  await page.goBack();
  await expect(wardrop.heading).toHaveText("Tolls and cooperation");
  await page.goto(`${site.url}#/lessons/nothing`);
  await expect(wardrop.fault).toHaveText("No lesson has that address. Choose one of these.");
});

test("teachers get exercises with folded answers, and the code that embeds a lesson", async ({
  wardrop,
  page,
  site,
}) => {
  await open(wardrop, "For teachers");
  const exercise = page.getByRole("article", { name: "Enough cooperators" });
  await expect(exercise.getByText("87.5 %")).toBeHidden();
  await exercise.getByText("Answer").click();
  await expect(exercise.getByText("87.5 %")).toBeVisible();
  await page.getByRole("combobox", { name: "Lesson" }).selectOption("pigou");
  await expect(page.getByRole("main")).toContainText(`<iframe src="${site.url}?embed#/lessons/pigou"`);
});

test("observed: the ratio grows as the model loses trips, while the true one stays", async ({ wardrop, page }) => {
  await open(wardrop, "Why 1.5 is not a saving");
  const truth = await reading(page, "True price of anarchy").innerText();
  await expect(reading(page, "Observed over optimal")).toHaveText(truth);
  await slide(page, "Trips in the model", 70);
  await expect(reading(page, "Observed over optimal")).toHaveText(/^(1\.[5-9]|2)/);
  await expect(reading(page, "True price of anarchy")).toHaveText(truth);
});
