import path from "node:path";
import ts from "typescript";
import { memoize } from "../collections.js";
import { isDirective } from "../syntax/declarations.js";
import { configPath } from "./files.js";
import { holdsPackages, readJson } from "./listing.js";

const GENERATED = String.raw`(auto(matically)?[- ]?|machine[- ])?generated`;

/** These can only be about the file. */
const SAYS_FILE_IS_GENERATED = new RegExp(
  [
    String.raw`@generated\b`,
    String.raw`\bthis ((source|entire) )?(file|code|module)('s| is| was| has been| contains)?( an?)? ${GENERATED}`,
    String.raw`\bthis is (an? )?${GENERATED} (file|code|module)`,
    String.raw`\b${GENERATED}\b[^]{0,200}\b(do not|don't|never) (manually )?(edit|modify|change|make)`,
    String.raw`\b(do not|don't) (manually )?(edit|modify)\b[^]{0,200}\b${GENERATED}\b`,
  ].join("|"),
  "i",
);

/** In a doc comment, these could describe the first declaration. */
const BEGINS_WITH_GENERATED = new RegExp(
  String.raw`^\W*((code|file|types) )?${GENERATED}(\W*$| (automatically|by|from|with|using|via|on|at|file|code)\b)`,
  "im",
);

/** Whether the comments above the file's code say that a tool wrote it. */
export const isGenerated = memoize((file: ts.SourceFile): boolean => {
  const first = file.statements.find((statement) => !isDirective(statement)) ?? file.endOfFileToken;
  const header = file.text.slice(0, first.getStart(file));
  if (!/generated/i.test(header)) return false;
  const documents = !ts.isImportDeclaration(first) && !ts.isExportDeclaration(first);
  const apart = documents ? header.replace(/\/\*\*(?:(?!\*\/)[^])*\*\/[ \t]*(\r?\n)?[ \t]*$/, "") : header;
  return SAYS_FILE_IS_GENERATED.test(header.replace(/[\s/*]+/g, " ")) || BEGINS_WITH_GENERATED.test(apart);
});

const TEST_FOLDER =
  /^(__\w*(test|spec|mock|fixture|stories)\w*__|tests?|spec|mocks?|fixtures?|stories|e2e|cypress|\.storybook|test[-_]?(utils|helpers|data))$/i;
const TEST_FILE =
  /(^|[._])(tests?|spec|mocks?|fixtures?|stories)\.\w+$|\.(test-d|\w+-spec|e2e|cy|story)\.\w+$|^(setupTests|(jest|vitest)\.setup|test[-_]?(setup|utils|helpers))\./i;

/** Routers take the URL from the folder, so `app/stories/page.tsx` is part of the application. */
const ROUTE_FILE = /^(page|route|layout|\+[\w.]+)\.tsx?$/;

const testFinder = memoize((program: ts.Program) =>
  memoize(({ fileName }: ts.SourceFile): boolean => {
    const name = path.basename(fileName);
    if (TEST_FILE.test(name)) return true;
    const folder = path.dirname(fileName);
    const hasTestFolder = (folders: string): boolean => folders.split(/[\\/]/).some((part) => TEST_FOLDER.test(part));
    if (ROUTE_FILE.test(name) || !hasTestFolder(folder)) return false;
    const manifest = manifestAbove(folder);
    const root = manifest === undefined ? path.dirname(configPath(program) ?? fileName) : tellingFrom(manifest);
    return hasTestFolder(path.relative(root, folder));
  }),
);

/** The folder below which names say what a file is for. Those above a package say nothing, unless it only serves the one around it. */
function tellingFrom(manifest: string): string {
  const home = path.dirname(manifest);
  const { name, private: isPrivate } = readJson(manifest);
  const outer = name === undefined || isPrivate === true ? manifestAbove(path.dirname(home)) : undefined;
  if (outer === undefined) return home;
  return path.dirname(holdsPackages(path.dirname(outer)) ? outer : home);
}

/** A test, mock, fixture or story, by its name or a folder within its package. */
export function isTestFile(file: ts.SourceFile, program: ts.Program): boolean {
  return testFinder(program)(file);
}

export function manifestAbove(folder: string): string | undefined {
  return ts.findConfigFile(folder, (name) => ts.sys.fileExists(name), "package.json");
}

export function areInOnePackage(a: string, b: string): boolean {
  return manifestAbove(path.dirname(a)) === manifestAbove(path.dirname(b));
}
