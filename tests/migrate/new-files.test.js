import { describe, expect, test } from "vitest";
import { application, migrate } from "../support/command.js";
import { tsconfig } from "../support/repository.js";

const reader = (type, head = "") =>
  `${head}export interface ${type} { id: number }\nexport const read = (text: string) => JSON.parse(text) as ${type};\n`;
const BUNDLED = { module: "esnext", moduleResolution: "bundler", lib: ["es2022", "dom"], noEmit: true };

/** Migrates, compiles, and gives the sources that are new. */
async function newFiles(files, configs = ["tsconfig.json"], more) {
  const project = application(files, {}, more);
  const { status, stdout, stderr } = await migrate(project.directory, "--write", "--force", "--json");
  expect(status, stdout + stderr).toBe(0);
  expect(project.build(...configs)).toEqual([]);
  return { project, added: JSON.parse(stdout).files.filter((name) => !project.names.has(name)) };
}

describe("the shared checks", () => {
  test("of a Next.js application go beside its routes, and are imported by its alias", async () => {
    const head = 'import { db } from "@/lib/db";\nconsole.log(db);\n';
    const { project, added } = await newFiles({
      "tsconfig.json": tsconfig({ ...BUNDLED, paths: { "@/*": ["./*"] } }, { include: ["**/*.ts"] }),
      "lib/db.ts": "export const db = 1;\n",
      "app/api/cart/route.ts": reader("Cart", head),
      "pages/api/user.ts": reader("User", head),
    });
    expect(added).toEqual(["lib/type-checks.ts"]);
    expect(project.read("pages/api/user.ts")).toContain('from "@/lib/type-checks";');
  });

  test("of a Nuxt server stay out of the folders that it scans", async () => {
    const { added } = await newFiles({
      "tsconfig.json": tsconfig(BUNDLED, { include: ["server"] }),
      "server/api/cart.get.ts": reader("Cart"),
      "server/api/user.post.ts": reader("User"),
    });
    expect(added).toEqual(["server/type-checks.ts"]);
  });

  test("of a SvelteKit application stay out of its routes", async () => {
    const { added } = await newFiles({
      "tsconfig.json": tsconfig(BUNDLED),
      "src/routes/cart/+server.ts": reader("Cart"),
      "src/routes/user/+server.ts": reader("User"),
    });
    expect(added).toEqual(["src/type-checks.ts"]);
  });

  test("stay in each file where only a scanned folder is compiled", async () => {
    const { added } = await newFiles({
      "tsconfig.json": tsconfig(BUNDLED, { include: ["db/migrations"] }),
      "db/migrations/1.ts": reader("Cart"),
      "db/migrations/2.ts": reader("User"),
    });
    expect(added).toEqual([]);
  });

  test.each([false, true])("join a composite project (native compiler: %s)", async (hasNative) => {
    const files = { "a.ts": reader("Cart"), "b.ts": reader("User") };
    const config = tsconfig({ composite: true, rootDir: "src", outDir: "out" });
    const { added } = await newFiles({ ...files, "tsconfig.json": config }, undefined, { hasNative });
    expect(added).toEqual(["src/type-checks.ts"]);
  });

  test("but not one that lists its files", async () => {
    const config = tsconfig({ composite: true, outDir: "out" }, { files: ["src/a.ts", "src/b.ts"] });
    const { added } = await newFiles({ "a.ts": reader("Cart"), "b.ts": reader("User"), "tsconfig.json": config });
    expect(added).toEqual([]);
  });

  test.each([{ rootDir: "src/server" }, {}])("do not move a build's output (%o)", async (options) => {
    const { added } = await newFiles(
      {
        "tsconfig.json": tsconfig({ outDir: "out", ...options }, { include: ["src/server"] }),
        "src/server/a.ts": reader("Cart"),
        "src/server/b.ts": reader("User"),
      },
      [],
    );
    expect(added).toEqual(["src/server/type-checks.ts"]);
  });

  test("bring no file into a build that leaves it out", async () => {
    const { project } = await newFiles(
      {
        "tsconfig.json": tsconfig({ noEmit: true }, { include: ["src", "scripts"] }),
        "tsconfig.build.json": tsconfig({ rootDir: "src", outDir: "out" }),
        "a.ts": reader("Cart"),
        "scripts/import.ts": reader("Row"),
      },
      ["tsconfig.json", "tsconfig.build.json"],
    );
    expect(project.read("src/type-checks.ts")).toContain("Cart");
    expect(project.read("src/type-checks.ts")).not.toContain("Row");
  });

  test("are not imported by a later fix into a build that lacks them", async () => {
    const { project } = await newFiles({ "a.ts": reader("Cart"), "b.ts": reader("User") });
    project.write({
      "tsconfig.json": tsconfig({ noEmit: true }, { include: ["src", "worker"] }),
      "tsconfig.worker.json": tsconfig({ outDir: "out" }, { include: ["worker"] }),
      "worker/job.ts": reader("Job"),
    });
    expect(await project.lint("worker", { rules: ["no-unvalidated-cast"], fix: true })).toEqual([]);
    expect(project.read("worker/job.ts")).not.toContain("import");
  });

  test("take their extension from an import that runs", async () => {
    const head = 'import type { Id } from "./id";\nimport { log } from "./log.js";\nlog(1 satisfies Id);\n';
    const { project } = await newFiles({
      "tsconfig.json": tsconfig(BUNDLED),
      "id.ts": "export type Id = number;\n",
      "log.ts": "export const log = (id: number) => id;\n",
      "a.ts": reader("Cart", head),
      "b.ts": reader("User", head),
    });
    expect(project.read("src/a.ts")).toContain('from "./type-checks.js";');
  });

  test("are not imported by a script that exports only a type", async () => {
    const { project } = await newFiles({
      "a.ts": reader("Cart"),
      "b.ts": reader("User"),
      "worker.ts": 'export interface Job { id: number }\nconsole.log(JSON.parse("{}") as Job);\n',
    });
    expect(project.read("src/worker.ts")).toMatch(/^(?!.*import).*function checkedJob/s);
  });
});

describe("an enum", () => {
  const loud = 'export const enum Unit { Metre = "m" }\nconsole.log("loaded");\n';

  test("that leaves a route goes above the routes", async () => {
    const { added } = await newFiles({
      "src/routes/convert.ts": loud,
      "main.ts": 'import { Unit } from "./routes/convert.js";\nconsole.log(Unit.Metre);\n',
    });
    expect(added).toEqual(["src/unit.ts"]);
  });

  test("gets no name that a folder has", async () => {
    const { added } = await newFiles({
      "convert.ts": loud,
      "src/unit/index.ts": "export {};\n",
      "main.ts": 'import { Unit } from "./convert.js";\nconsole.log(Unit.Metre);\n',
    });
    expect(added).toEqual(["src/unit-values.ts"]);
  });

  test("stays where its reader only has to pass by the barrel", async () => {
    const { project, added } = await newFiles({
      "index.ts": 'export * from "./ruler.js";\nexport * from "./kinds.js";\n',
      "kinds.ts": 'export const enum Unit { Metre = "m" }\n',
      "ruler.ts": 'import { Unit } from "./index.js";\nexport const usual: Unit = Unit.Metre;\n',
    });
    expect(added).toEqual([]);
    expect(project.read("src/ruler.ts")).toMatch(/^import { Unit } from ".\/kinds.js";\nexport/);
  });
});
