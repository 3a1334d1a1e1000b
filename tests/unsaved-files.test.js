import { expect, test } from "vitest";
import { includesFile } from "../src/workspace/projects.ts";
import { realPath } from "../src/workspace/real-path.ts";
import { Workspace } from "../src/workspace/workspace.ts";
import { Repository, tsconfig } from "./support/repository.js";

function open(config) {
  const repository = new Repository({ "tsconfig.json": tsconfig({}, config), "src/a.ts": "export const a = 1;\n" });
  const workspace = new Workspace();
  const layout = workspace.layoutAround(realPath(repository.directory));
  return { workspace, layout, project: layout.projects[0], at: (name) => realPath(repository.pathOf(name)) };
}

test.each([
  [{ include: ["src"] }, "src/deep/er/b.ts", true],
  [{ include: ["src"] }, "b.ts", false],
  [{ include: ["src"] }, "src/b.js", false],
  [{ include: ["src"] }, "src/.hidden/b.ts", false],
  [{ include: ["src/*.ts"] }, "src/deep/b.ts", false],
  [{ include: ["src", "../beside"] }, "../beside/b.ts", true],
  [{ exclude: ["**/b.*"] }, "src/b.ts", false],
  [{}, "b.ts", true],
  [{ files: ["src/a.ts"] }, "src/b.ts", false],
  [{ files: ["src/a.ts"] }, "src/a.ts", true],
])("whether %j would include %s", (config, name, isIncluded) => {
  const { project, at } = open(config);
  expect(includesFile(project, at(name))).toBe(isIncluded);
});

test("a file that is only noted counts like a saved one, until it is forgotten", () => {
  const { workspace, layout, project, at } = open({ include: ["src"] });
  const [a, b] = [at("src/a.ts"), at("src/new/b.ts")];
  const errors = () => workspace.load(project, layout).program.getSemanticDiagnostics().length;
  workspace.texts.note(a, 'import "./new/b.js";\nexport { b } from "./new/b.js";\nexport const a = 1;\n');
  expect(errors()).toBeGreaterThan(0);

  workspace.texts.note(b, 'export { a as b } from "../a.js";\n');
  expect(errors()).toBe(0);
  expect(workspace.load(project, layout).program.getRootFileNames()).toEqual([a, b]);
  expect([a, b].map((name) => layout.linksInto(name).map(({ importer }) => importer))).toEqual([[b], [a]]);

  workspace.texts.forget(b);
  expect(workspace.load(project, layout).program.getRootFileNames()).toEqual([a]);
  expect([a, b].flatMap((name) => layout.linksInto(name))).toEqual([]);
});
