import { defineConfig } from "@playwright/test";
import { onPath } from "./support/programs.ts";

/** The system's Chromium if there is one; else Playwright uses its own. The build without windows is quicker. */
const executablePath = onPath("chromium-headless-shell", "chromium");

export default defineConfig({
  outputDir: "../../test-results",
  reporter: "list",
  forbidOnly: process.env.CI === "true",
  // The page itself takes every core.
  workers: 1,
  // Limits that only end a hang. Speed is measured in benches/.
  timeout: 600_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: { executablePath }, actionTimeout: 30_000, screenshot: "only-on-failure" },
  projects: [
    // The service worker copies the site in every test, and Playwright's routes can miss the requests of a page that it
    // serves. So only the tests that it could affect allow it.
    { name: "tests", testMatch: "*.spec.ts", use: { serviceWorkers: "block" } },
    { name: "benches", testDir: "../../benches", testMatch: "*.mts", testIgnore: "**/support/*" },
    { name: "screenshot", testMatch: "screenshot.ts" },
    { name: "views", testMatch: "every-view.ts" },
  ],
});
