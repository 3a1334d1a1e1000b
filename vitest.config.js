import { defineConfig } from "vitest/config";

/** These would take CI past its five minutes. */
const SLOW = ["every-user", "migrate/own-lint", "migrate/signals", "properties/proof"].map(
  (name) => `tests/${name}.test.js`,
);

export default defineConfig({
  test: {
    projects: [
      // Test files share a worker, so that TypeScript and its libraries are loaded once.
      {
        test: {
          name: "unit",
          include: ["tests/**/*.test.js"],
          exclude: ["tests/hosts/**", ...SLOW],
          isolate: false,
          // The compiler makes much garbage that dies young.
          execArgv: ["--max-semi-space-size=64"],
          testTimeout: 120_000,
        },
      },
      { test: { name: "slow", include: SLOW, isolate: false, testTimeout: 120_000 } },
      {
        test: {
          name: "hosts",
          include: ["tests/hosts/*.test.js"],
          globalSetup: "tests/hosts/install.js",
          testTimeout: 600_000,
          fileParallelism: false,
        },
      },
    ],
    maxWorkers: 2,
  },
});
