import { posix as path } from "node:path";
import ts from "typescript";
import { firstDefined, memoize } from "../../collections.js";
import { areInOnePackage, isTestFile, manifestAbove } from "../file-kinds.js";
import { projectFiles } from "../files.js";
import { readJson } from "../listing.js";
import { importsOf, type Import } from "./import-graph.js";
import { emitOf } from "./running-imports.js";

/* How a new import names a file: as the package's running imports do. One of types may use what no loader knows. */

const EXTENSION = /\.([cm]?)[jt]sx?$/;

/** The imports of the package's own TypeScript. */
function ownImportsOf(file: ts.SourceFile, program: ts.Program): Import[] {
  return importsOf(file, program).filter(
    ({ target }) =>
      target &&
      /\.[cm]?tsx?$/.test(target.fileName) &&
      !target.isDeclarationFile &&
      areInOnePackage(file.fileName, target.fileName),
  );
}

/** More would not change the vote. */
const ENOUGH_SAMPLES = 30;

/** The file's own come first. */
const sampleFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile): Import[] => {
    const samples: Import[] = [];
    for (const other of new Set([file, ...projectFiles(program)])) {
      if (samples.length > ENOUGH_SAMPLES) break;
      const isAlike = other.impliedNodeFormat === file.impliedNodeFormat && !other.isDeclarationFile;
      if (isAlike && areInOnePackage(other.fileName, file.fileName) && (other === file || !isTestFile(other, program)))
        samples.push(...ownImportsOf(other, program).filter((entry) => emitOf(entry, program) === "kept"));
    }
    return samples;
  }),
);

/** `origin` is for a new file that takes the style of `file`. */
export function specifierFor(file: ts.SourceFile, target: string, program: ts.Program, origin = file.fileName): string {
  const samples = sampleFinder(program)(file);
  const relative = path.relative(path.dirname(origin), target).replace(/^(?!\.\.\/)/, "./");
  const start = relative.startsWith("./") ? "./" : "../";
  const isAlias = ({ specifier }: Import): boolean => !specifier.text.startsWith(".");
  // The first import that had the same choice shows whether an alias is preferred.
  const precedent = samples.find(
    (entry) =>
      (isAlias(entry) || entry.specifier.text.startsWith(start)) &&
      entry.target?.fileName.startsWith(`${path.dirname(entry.importer.fileName)}/`) === (start === "./"),
  );
  const aliases = (precedent ? isAlias(precedent) : samples.every(isAlias)) ? samples.filter(isAlias) : [];
  return (
    firstDefined(aliases, (sample) => byAlias(sample, target, origin, program)) ??
    withExtension(relative, samples.find((entry) => !isAlias(entry))?.specifier.text ?? usualSpecifier(file, program))
  );
}

/** Where no import runs, one of types can still show a need for the extension, and so can what the compiler emits. */
function usualSpecifier(file: ts.SourceFile, program: ts.Program): string {
  const manifest = manifestAbove(path.dirname(file.fileName));
  const { noEmit, module } = program.getCompilerOptions();
  const emitsModules =
    file.impliedNodeFormat === ts.ModuleKind.ESNext ||
    (!noEmit && module !== ts.ModuleKind.CommonJS && manifest !== undefined && readJson(manifest).type === "module");
  const sample = ownImportsOf(file, program).find(({ specifier }) => EXTENSION.test(specifier.text));
  return sample?.specifier.text ?? (emitsModules ? "./file.js" : "./file");
}

function withExtension(name: string, sample: string): string {
  if (/\.[cm]?tsx?$/.test(sample)) return name;
  return name.replace(EXTENSION, (_, format: string) => (format || EXTENSION.test(sample) ? `.${format}js` : ""));
}

/** The target by the sample's alias, if the compiler finds it that way. */
function byAlias(sample: Import, target: string, origin: string, program: ts.Program): string | undefined {
  const [alias, folder] = [sample.specifier.text, sample.target?.fileName ?? ""].map((name) =>
    name
      .replace(EXTENSION, "")
      .replace(/\/index$/, "")
      .split("/"),
  );
  if (!alias || !folder) return undefined;
  while (alias.length > 0 && alias.at(-1) === folder.at(-1)) for (const parts of [alias, folder]) parts.pop();
  const below = path.relative(folder.join("/"), target);
  const specifier = withExtension([...alias, below].join("/"), sample.specifier.text);
  const host = {
    ...ts.sys,
    fileExists: (name: string) => name === target || ts.sys.fileExists(name),
    directoryExists: (name: string) => target.startsWith(name) || ts.sys.directoryExists(name),
  };
  const { resolvedModule } = ts.resolveModuleName(specifier, origin, program.getCompilerOptions(), host);
  return !below.startsWith("..") && resolvedModule?.resolvedFileName === target ? specifier : undefined;
}
