import { describe, expect, test } from "vitest";
import { application, migrate } from "./support/command.js";

/** Each cast is needless under the defaults of TypeScript 6, and needed under those of 5. */
const NEEDED_BEFORE_SIX = {
  types: {
    "node_modules/@types/clock/index.d.ts": "interface Clock { start(): object }",
    "src/clock.d.ts": "interface Clock { start(): number }",
    "a.ts": "export const start = (clock: Clock): number => clock.start() as any;\n",
  },
  strict: {
    "a.ts":
      'export const why = (result: { ok: true } | { ok: false; error: string }): string => (result.ok ? "" : (result as any).error);\n',
  },
};

function builtWith(version, option) {
  const files = {
    ...NEEDED_BEFORE_SIX[option],
    "package.json": { type: "module", devDependencies: { typescript: version } },
    "node_modules/typescript/package.json": { version },
  };
  return application(files, { [option]: undefined });
}

const HOSTS = {
  "eslint --fix": (repository) => repository.lint("src", { rules: ["no-unvalidated-cast"], fix: true }),
  "the command": (repository) => migrate(repository.directory, "--write", "--force"),
};

describe.each(Object.keys(HOSTS))("%s", (host) => {
  test.each(Object.keys(NEEDED_BEFORE_SIX))(
    "heeds the default of `%s` in the TypeScript that builds",
    async (option) => {
      const [older, same] = [builtWith("5.8.3", option), builtWith("6.0.0", option)];
      for (const repository of [older, same]) await HOSTS[host](repository);
      expect(older.read("src/a.ts")).toBe(NEEDED_BEFORE_SIX[option]["a.ts"]);
      expect(same.read("src/a.ts")).not.toContain("as any");
    },
  );
});
