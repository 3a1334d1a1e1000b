import { describe, expect, onTestFinished, test, vi } from "vitest";
import ts from "typescript";
import plugin from "../src/index.js";
import { SlowProject, TimeLimits, withinTimeLimit } from "../src/workspace/time-limit.js";
import { application, eslintConfig, migrate } from "./support/command.js";
import { tsconfig } from "./support/repository.js";

const files = (settings = {}) => ({
  "eslint.config.js": eslintConfig({ rules: plugin.configs.recommended.rules, settings: { "type-safety": settings } }),
  "tsconfig.jest.json": tsconfig({ noImplicitReturns: true, noEmit: true }, { include: ["src", "spec"] }),
  "mode.ts": 'export enum Mode { On = "on", Off = "off" }\nexport const modes = [Mode.On];\n',
  "size.ts": "export enum Size { Small, Large }\n",
  "spec/size.spec.ts": 'import { Size } from "../src/size.js";\nexport const names = Object.keys(Size);\n',
});

/** Each reading of the clock is an hour later, but for the work in the linted project. */
function slowDownOtherProjects() {
  let now = 0;
  const spies = [
    vi.spyOn(performance, "now").mockImplementation(() => (now += 3_600_000)),
    vi.spyOn(TimeLimits.prototype, "measure").mockImplementation(() => undefined),
  ];
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
}

describe("a project that takes too long", () => {
  test("is cut off in the middle of its work, and then stays given up", () => {
    const program = ts.createProgram([], { noLib: true, types: [] });
    new TimeLimits(20).limit(program, { config: "/tsconfig.slow.json", looseFiles: [] });
    expect(() =>
      withinTimeLimit(program, 0, () => {
        for (;;);
      }),
    ).toThrow(SlowProject);
    expect(() => withinTimeLimit(program, 0, () => 1)).toThrow("tsconfig.slow.json");
  });

  test("is named by ESLint", async () => {
    slowDownOtherProjects();
    expect(await application(files()).lint("src/size.ts")).toEqual([
      "a project that takes too long to check at tsconfig.jest.json:1",
    ]);
  });

  test("is named by the command, which writes nothing that reaches it", async () => {
    slowDownOtherProjects();
    const { stdout } = await migrate(application(files()).directory);
    expect(stdout).toMatch(/0 repaired, 2 left[^]*tsconfig.jest.json:1.*`ignoreProjects`[^]*Nothing to change/);
  });
});

describe("ignoreProjects", () => {
  test.each([["tsconfig.jest.json"], ["./tsconfig.*.json"], ["**/*.jest.json"]])("leaves out %s", async (glob) => {
    const project = application(files({ ignoreProjects: [glob] }));
    const { steps, stdout } = await migrate(project.directory);
    expect(steps.join()).not.toContain("jest");
    expect(stdout).toContain("2 repaired");
  });

  test("is what spares that project, which the progress names otherwise", async () => {
    expect((await migrate(application(files()).directory)).steps.join()).toContain("proving in tsconfig.jest.json");
  });

  test("still counts the files that only it includes", async () => {
    const project = application(files({ ignoreProjects: ["tsconfig.jest.json"] }));
    await migrate(project.directory, "--write", "--force");
    expect(project.read("src/size.ts")).toContain('0: "Small"');
  });

  test("leaves in a tsconfig in which files are linted", async () => {
    const project = application({
      ...files({ ignoreProjects: ["tsconfig.jest.json"] }),
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.jest.json" }] },
    });
    expect((await migrate(project.directory)).stdout).toContain("2 repaired");
  });

  test("must be a list", async () => {
    const { stderr } = await migrate(application(files({ ignoreProjects: "tsconfig.jest.json" })).directory);
    expect(stderr).toContain('Check "ignoreProjects"');
  });
});
