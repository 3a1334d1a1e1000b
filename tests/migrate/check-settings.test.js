import { expect, test } from "vitest";
import { application, eslintConfig, migrate } from "../support/command.js";
import { runPlainScript } from "../support/run-script.js";

const configured = (settings, files) =>
  application({
    "eslint.config.js": eslintConfig({
      rules: { "type-safety/no-unvalidated-cast": "error" },
      settings: { "type-safety": settings },
    }),
    "log.ts": 'console.log("logger ready");\nexport const note = (text: string) => console.log(`noted ${text}`);\n',
    "main.ts": 'import "./log.js";\nimport { read } from "./read.js";\nread("{}");\n',
    "read.ts": "export interface Box { id: number }\nexport const read = (text: string) => JSON.parse(text) as Box;\n",
    ...files,
  });

test("the checks go where checksModule says, and warn through reportTo", async () => {
  const project = configured({ checksModule: "src/checks.ts", reportTo: "src/log.ts#note" });
  expect((await migrate(project.directory, "--write", "--force")).status).toBe(0);
  expect(project.read("src/read.ts")).toContain('import { checkedBox } from "./checks.js";');
  expect(project.read("src/read.ts")).not.toContain("log.js");
  expect(project.build("tsconfig.json")).toEqual([]);
  const { stdout, stderr } = runPlainScript(project.pathOf("out/main.js"));
  expect({ stdout, stderr }).toEqual({ stdout: "logger ready\nnoted Invalid Box.id: expected number\n", stderr: "" });
});

test("a module that the logger loads gets no check that would import the logger", async () => {
  const project = configured(
    { reportTo: "src/log.ts#note" },
    {
      "log.ts":
        'import { read } from "./read.js";\nread("{}");\nexport const note = (text: string) => console.log(text);\n',
    },
  );
  expect(JSON.parse((await migrate(project.directory, "--json")).stdout).files).toEqual([]);
});

test.each([
  [{ reportTo: "src/log.ts#missing" }, "`reportTo` names no export of this project"],
  [{ reportTo: "note" }, 'Check "reportTo"'],
  [{ checksModule: "../checks.ts" }, 'Check "checksModule"'],
])("%o gets a message", async (settings, message) => {
  const { stdout, stderr } = await migrate(configured(settings).directory, "--json");
  expect(stdout + stderr).toContain(message);
});

test("a check stays with an enum's object that the shared module may not load", async () => {
  const project = configured(
    { checksModule: "src/checks.ts" },
    {
      "gear.ts": `console.log("gears ready");
export const Gear = { Low: 0, High: 1 } as const;
export type Gear = (typeof Gear)[keyof typeof Gear];
export const readGear = (text: string) => JSON.parse(text) as Gear;
`,
    },
  );
  expect((await migrate(project.directory, "--write", "--force")).status).toBe(0);
  expect(project.read("src/gear.ts")).toContain("valueIn(() => Gear)");
  expect(project.read("src/checks.ts")).not.toContain("Gear");
});

test("an import goes above a line that opens with the semicolon of the one before", async () => {
  const read = `import "./log.js"
;[1].forEach(String)
export const read = (text: string) => JSON.parse(text) as number
`;
  const project = configured({ checksModule: "src/checks.ts" }, { "read.ts": read });
  expect((await migrate(project.directory, "--write", "--force")).status).toBe(0);
  expect(project.read("src/read.ts")).toContain('from "./checks.js"\n;[1]');
});

test("a warning about a plain value names the route that gave it", async () => {
  const read = `declare function get(url: string): any;
export const read = (id: string) => [get("/rules/count") as number, get(\`/users/\${id}/count?all\`) as number];
`;
  const project = configured({}, { "read.ts": read });
  await migrate(project.directory, "--write", "--force");
  expect(project.read("src/read.ts")).toMatch(/"rules\/count"\).*"users\/count"\)/);
});
