import { defineConfig } from "vitest/config";

/** These need more of the machine than `npm test` may ask for. `npm run test:host` runs them. */
const hostTests = ["deploy/nginx.test.ts", "testing/faults/full-disk.test.ts"];

export default defineConfig(({ mode }) => ({
  resolve: { alias: { "@": import.meta.dirname } },
  test: {
    include: mode === "host" ? hostTests : ["**/*.test.{ts,tsx}"],
    exclude: ["node_modules", "dist", "data", ".next", "e2e", ...(mode === "host" ? [] : hostTests)],
    globalSetup: "testing/global-setup.ts",
    // Loading the server afresh for each file would take longer than most files do.
    isolate: false,
    maxWorkers: "100%",
    experimental: { fsModuleCache: true },
    unstubEnvs: true,
    // These only end a test that hangs. No test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 50 } },
  },
}));
