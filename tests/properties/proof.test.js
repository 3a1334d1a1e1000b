import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { draftOf } from "../../src/proof/draft.ts";
import { prove } from "../../src/proof/prove.ts";
import { Session } from "../../src/proof/session.ts";
import { generateModules, moduleSpec, SOURCES } from "../support/generated-modules.js";
import { Project } from "../support/project.js";
import { linkNativeCompiler } from "../support/scratch.js";

const MODULES = 7;
const APART = '{ "extends": "../tsconfig.json", "include": ["*.ts"] }';
const CONFIGS = ["tsconfig.json", ".apart/tsconfig.json"];

/** The oracle: every error of every project, with no shortcut. */
function fullCheck(project, changedFiles) {
  const library = project.program();
  const errors = CONFIGS.flatMap((name) => {
    const config = ts.getParsedCommandLineOfConfigFile(project.pathOf(name), {}, ts.sys);
    const host = ts.createCompilerHost(config.options);
    host.getSourceFile = (fileName, format) => {
      if (!fileName.startsWith(project.directory)) return library.getSourceFile(fileName);
      const text = host.readFile(fileName);
      const isChanged = changedFiles.some((file) => file.fileName === fileName);
      return ts.createSourceFile(fileName, isChanged ? text.replace("string", "number") : text, format);
    };
    return ts.createProgram(config.fileNames, config.options, host).getSemanticDiagnostics();
  });
  return errors.map(({ file, start, code }) => `${file.fileName} ${start} ${code}`);
}

function draftsFor(project) {
  return Array.from({ length: SOURCES }, (_, index) => {
    const file = project.program().getSourceFile(project.pathOf(`src/m${index}.ts`));
    const [alias] = file.statements;
    return draftOf(alias, [{ file, start: alias.type.getStart(), end: alias.type.end, text: "number" }]);
  });
}

/** A project, and then edits that each replace one module. */
const history = fc.record({
  specs: fc.array(moduleSpec, { minLength: MODULES, maxLength: MODULES }),
  apart: fc.nat({ max: 4 }),
  edits: fc.array(fc.tuple(fc.nat({ max: MODULES - 1 }), moduleSpec), { minLength: 3, maxLength: 3 }),
});

test.each([
  ["JavaScript", false, 15],
  ["native", true, 6],
])("as a workspace is edited, the %s compiler's verdicts are those of a full check", (_, hasNative, numRuns) => {
  const outcomes = new Set();
  const holds = ({ specs, apart, edits }) => {
    const project = new Project({ ".apart/tsconfig.json": APART, ".apart/empty.ts": "" }, { lib: ["es5"] });
    if (hasNative) linkNativeCompiler(project.directory);
    const session = new Session();
    let current = specs;
    for (const [index, spec] of [[0, specs[0]], ...edits]) {
      current = current.with(index, spec);
      project.write(generateModules(current, SOURCES + MODULES - apart));
      const known = fullCheck(project, []);
      const drafts = draftsFor(project);
      for (const [{ subject }, { kind }] of prove(drafts, project.program(), session)) {
        const added = fullCheck(project, [subject.getSourceFile()]).filter((error) => !known.includes(error));
        expect(kind, added.join()).toBe(added.length > 0 ? "refused" : "proven");
        outcomes.add(kind);
      }
    }
    session.close();
  };
  fc.assert(fc.property(history, holds), { seed: 20_261_221, numRuns, endOnFailure: true });
  expect([...outcomes].sort()).toEqual(["proven", "refused"]);
});
