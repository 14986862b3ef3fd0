import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e",
  testMatch: "**/*.spec.ts",
  testIgnore: process.env.FIREFOX_PATH ? [] : ["firefox.spec.ts"],
  globalSetup: "./e2e/global-setup.ts",
  // Each worker runs a server of its own beside its browser, on a clone of the template database.
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  // These only end a test that hangs. No test measures time.
  timeout: 180_000,
  expect: { timeout: 20_000 },
  use: {
    actionTimeout: 20_000,
    locale: "en-GB",
    timezoneId: "UTC",
    // With no graphics card, each frame of a spinner is drawn by the processor.
    contextOptions: { reducedMotion: "reduce" },
    screenshot: "only-on-failure",
    launchOptions: { executablePath: process.env.CHROMIUM_PATH },
  },
});
