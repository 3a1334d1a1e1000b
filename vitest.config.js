import { defineConfig } from "vitest/config";

/** These would take CI past its five minutes. */
const SLOW = ["every-user", "migrate/own-lint", "migrate/signals", "properties/proof"].map(
  (name) => `tests/${name}.test.js`,
);

const shared = {
  // Test files share a worker, so that TypeScript and its libraries are loaded once.
  isolate: false,
  // A home folder is no workspace, so a test's project does not list the whole checkout around it.
  env: { HOME: import.meta.dirname },
  // The compiler makes much garbage that dies young.
  execArgv: ["--max-semi-space-size=64"],
  testTimeout: 120_000,
};

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: "unit", include: ["tests/**/*.test.js"], exclude: ["tests/hosts/**", ...SLOW] } },
      { test: { ...shared, name: "slow", include: SLOW } },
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
