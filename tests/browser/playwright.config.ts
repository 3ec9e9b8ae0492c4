import { defineConfig } from "@playwright/test";
import { onPath } from "./support/programs.ts";

/** The system's Chromium if there is one; else Playwright uses its own. */
const executablePath = onPath("chromium");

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
    { name: "tests", testMatch: "*.spec.ts" },
    { name: "benches", testDir: "../../benches", testMatch: "*.mts", testIgnore: "**/support/*" },
    { name: "screenshot", testMatch: "screenshot.ts" },
    { name: "views", testMatch: "every-view.ts" },
  ],
});
