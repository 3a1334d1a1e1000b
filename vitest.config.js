import { defineConfig } from "vitest/config";

const unit = {
  name: "unit",
  include: ["tests/**/*.test.js"],
  exclude: ["tests/hosts/**"],
  // Test files share a worker, so that TypeScript and its libraries are loaded once.
  isolate: false,
  setupFiles: "tests/support/lean-libraries.js",
  // A home folder is no workspace, so a test's project does not list the whole checkout around it.
  env: { HOME: import.meta.dirname },
  // The compiler makes much garbage that dies young.
  execArgv: ["--max-semi-space-size=64"],
  testTimeout: 120_000,
};

export default defineConfig({
  test: {
    projects: [
      { test: unit },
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
