import { isBuiltin } from "node:module";
import ts from "typescript";
import { closureOf, firstDefined, memoize, once } from "../../collections.js";
import { isNewFile } from "../../edits/edit.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { isAmbient, isStatementList, isTypeDeclaration } from "../../syntax/declarations.js";
import { sectionOf } from "../../syntax/sections.js";
import { contains, findAll, nodeAround } from "../../syntax/walk.js";
import { isProjectFile, projectFiles } from "../files.js";
import { effectOfRunning, type PureCalls } from "./effects.js";
import { dependentsOf, importsOf, type Import } from "./import-graph.js";
import { codeReachedFrom, runsDuring } from "./load-time.js";
import { cycleOf, emitOf, finishedAfter, loadedWith, runningImportsOf } from "./running-imports.js";

/* Whether modules load as they did, from any entry point, once repaired code reads some values that it did not. */

/** A value that repaired code reads at run time. */
export interface NewRead {
  /** For messages. */
  readonly name: string;
  /** The code that reads it, all in one file. */
  readonly places: readonly ts.Node[];
  readonly source: ValueSource;
  /** That of the project in which the places were found. */
  readonly program: ts.Program;
  readonly isCalled?: boolean;
  /** True where the code reads it today, unless a bundler inlines it. */
  readonly isReadAlready?: boolean;
}

export type ValueSource =
  | { readonly kind: "hoisted" }
  /** It is set when the file has run up to that position. */
  | { readonly kind: "local"; readonly setAt: number }
  | Route;

/** An import that brings a value, or will. */
export interface Route {
  readonly kind: "import";
  readonly specifier: string;
  readonly target: ts.SourceFile | undefined;
  /** The imports that begin up to here run before it. */
  readonly position: number;
  /** The statement that takes the name, or that the new one follows. */
  readonly beside?: Import | undefined;
  /** A module that the user has asked for, and that may therefore do what it does when it loads. */
  readonly wanted?: ts.SourceFile | undefined;
  /** A package that is known to do nothing when it loads, and those of its calls that are pure. */
  readonly inertPackage?: { readonly name: string; readonly calls: PureCalls };
}

export const HOISTED: ValueSource = { kind: "hoisted" };

export function routeOf(entry: Import): Route {
  const { specifier, target, node } = entry;
  return { kind: "import", specifier: specifier.text, target, position: node.pos, beside: entry };
}

/** The import that gives a file the first name of `a.b.c`, or that the node is a part of. */
export function routeBehind(node: ts.Node, program: ts.Program): Route | undefined {
  const checker = program.getTypeChecker();
  const [root = node] = findAll(node, ts.isIdentifier);
  const isOnward = ts.isExportSpecifier(node) && !node.parent.parent.moduleSpecifier;
  const symbol = isOnward
    ? checker.getExportSpecifierLocalTargetSymbol(node)
    : ts.isShorthandPropertyAssignment(root.parent)
      ? checker.getShorthandAssignmentValueSymbol(root.parent)
      : checker.getSymbolAtLocation(root);
  const entry = importsOf(node.getSourceFile(), program).find(
    (own) => contains(own.node, node) || symbol?.declarations?.some((local) => contains(own.node, local)),
  );
  return entry && routeOf(entry);
}

/** For a value that the place names without an import. A function is ready once all that it reads is. */
export function sourceInFile(declaration: ts.Node, place: ts.Node, program: ts.Program): ValueSource {
  const file = place.getSourceFile();
  if (isAmbient(declaration) || declaration.getSourceFile() !== file) return HOISTED;
  const ends = [...codeReachedFrom([declaration], new Set([file]), program)]
    .filter((node) => !ts.isFunctionDeclaration(node) && !ts.isParameter(node) && !isTypeDeclaration(node))
    .map(({ end }) => end);
  return ends.length > 0 ? { kind: "local", setAt: Math.max(...ends) } : HOISTED;
}

export function whyLoadOrderChanges(read: NewRead): Refusal | undefined {
  return whyReadTooEarly(read) ?? whyNotToLoad(read);
}

function adviceToMove(name: string): string {
  return `Move \`${name}\` to a module of its own.`;
}

export function whyNotToLoad({ name, places: [place], source, program }: NewRead): Refusal | undefined {
  if (!place || source.kind !== "import" || isLoadedBefore(source, place.getSourceFile(), program)) return undefined;
  const statement = source.beside?.node ?? place;
  if (!source.target || !resolvesAtRunTime(source.specifier, program))
    return refuse("its import may not be found at run time", "Import it by a relative path.", statement);
  const effect = effectOfLoading(source, place.getSourceFile(), program);
  return (
    effect &&
    refuse(
      "its import would run code that did not run before",
      adviceToMove(name),
      ts.isSourceFile(effect) ? statement : effect,
    )
  );
}

function importsBefore({ position }: Route, importer: ts.SourceFile, program: ts.Program): Import[] {
  return runningImportsOf(importer, program).filter(({ node }) => node.pos <= position);
}

function isLoadedBefore(route: Route, importer: ts.SourceFile, program: ts.Program): boolean {
  const isSame = ({ specifier, target }: Import): boolean =>
    route.target ? target === route.target : specifier.text === route.specifier;
  return importsBefore(route, importer, program).some(isSame);
}

const effectFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile) => unresolvedImport(file, program) ?? effectOfRunning(file, program)),
);

function unresolvedImport(file: ts.SourceFile, program: ts.Program): ts.Node | undefined {
  return runningImportsOf(file, program).find(({ target, specifier }) => !target && !isBuiltin(specifier.text))?.node;
}

/** What could show that the import runs: a side effect, or an import cycle, which it may enter at another module. */
export function effectOfLoading(route: Route, importer: ts.SourceFile, program: ts.Program): ts.Node | undefined {
  const { target, wanted, inertPackage } = route;
  const allowed = wanted && !loadedWith(wanted, program).has(importer) ? loadedWith(wanted, program) : undefined;
  const finished = finishedAfter(importsBefore(route, importer, program), program);
  return firstDefined(target && !isNewFile(target) ? loadedWith(target, program) : [], (file) => {
    if (
      finished.has(file) ||
      allowed?.has(file) ||
      (inertPackage && file.fileName.includes(`/node_modules/${inertPackage.name}/`))
    )
      return undefined;
    if (file === importer || file.isDeclarationFile || !isProjectFile(file, program)) return target;
    const effect = inertPackage
      ? (unresolvedImport(file, program) ?? effectOfRunning(file, program, inertPackage.calls))
      : effectFinder(program)(file);
    return effect ?? (cycleOf(file, program).size > 1 ? target : undefined);
  });
}

/** An alias may exist only for the compiler, and a package may have only types. So the project must load by it already. */
function resolvesAtRunTime(specifier: string, program: ts.Program): boolean {
  const rootOf = (text: string): string | undefined => /^(@[^/]+\/)?[^/]*/.exec(text)?.[0];
  const runs = (entry: Import): boolean =>
    rootOf(entry.specifier.text) === rootOf(specifier) && emitOf(entry, program) === "kept";
  return (
    specifier.startsWith(".") ||
    projectFiles(program).some((file) => !file.isDeclarationFile && importsOf(file, program).some(runs))
  );
}

export function whyReadTooEarly(read: NewRead): Refusal | undefined {
  const { name, places, source, program } = read;
  const early =
    (source.kind === "local" ? firstReadBefore(places, source.setAt, program)?.place : undefined) ?? readInCycle(read);
  return early && refuse("read before its declaration runs", adviceToMove(name), early);
}

/** A place that may run before its file has got to the position, and the first statement that can lead to it. */
export function firstReadBefore(
  places: readonly ts.Node[],
  position: number,
  program: ts.Program,
): { place: ts.Node; statement: ts.Statement } | undefined {
  const file = places[0]?.getSourceFile();
  if (!file) return undefined;
  const readIn = (statements: readonly ts.Statement[]): ts.Node | undefined =>
    places.find(runsDuring(statements, new Set([file]), program));
  for (let node = nodeAround(file, position, position); ; node = node.parent) {
    const earlier = isStatementList(node) ? node.statements.filter(({ end }) => end <= position) : [];
    const place = readIn(earlier);
    const statement = place && earlier.find((one) => readIn([one]));
    if (place && statement) return { place, statement };
    if (ts.isSourceFile(node) || (ts.isFunctionLike(node) && position < node.end)) return undefined;
  }
}

/** For a member of an import cycle: the files that may not have run when it does, and the places there that it may run. */
const loadingFinder = memoize((program: ts.Program) =>
  memoize((member: ts.SourceFile) => {
    const finished = finishedAfter(runningImportsOf(member, program), program);
    const unfinished = new Set([...loadedWith(member, program)].filter((file) => !finished.has(file)));
    return { unfinished, runs: once(() => runsDuring(member.statements, unfinished, program)) };
  }),
);

/**
 * A member of an import cycle can run while another waits for its imports, so that neither that one nor what it imports
 * later has run. Such a file offers its function declarations all the same, and they can meet a value that is not set yet.
 */
function readInCycle({ places, source, program, isReadAlready }: NewRead): ts.Node | undefined {
  const file = places[0]?.getSourceFile();
  if (!file || source.kind === "hoisted") return undefined;
  const cycle = cycleOf(file, program);
  const leadsBack = ({ target }: Pick<Import, "target">): boolean => target !== undefined && cycle.has(target);
  const runBy = (member: ts.SourceFile, some: readonly ts.Node[]): ts.Node | undefined => {
    const { unfinished, runs } = loadingFinder(program)(member);
    const home = source.kind === "import" && source.target && !isNewFile(source.target) ? source.target : file;
    const mayBeUnset = unfinished.has(home) || !loadedWith(member, program).has(home);
    return unfinished.has(file) && mayBeUnset ? some.find(runs()) : undefined;
  };
  if (source.kind === "import" && leadsBack(source)) return firstDefined(cycle, (member) => runBy(member, places));
  // Its import does not depend on the cycle, and is used at just these moments today.
  if (isReadAlready) return undefined;

  const setsIt = ({ pos, end }: ts.Node): boolean =>
    source.kind === "local" && pos < source.setAt && source.setAt < end;
  const hoisted = places.filter((place) => ts.isFunctionDeclaration(sectionOf(place)) && !setsIt(sectionOf(place)));
  // For a module that imports the file, that has at least got as far as its first import that leads back.
  const comesFirst =
    source.kind === "import" &&
    !importsOf(file, program).some(
      (own) => own.node.pos <= source.position && leadsBack(own) && emitOf(own, program) !== "dropped",
    );
  const mayBeEarly = (member: ts.SourceFile): boolean =>
    member !== file &&
    cycleOf(member, program).size > 1 &&
    !(comesFirst && runningImportsOf(member, program).some(({ target }) => target === file));
  return firstDefined(hoisted.length > 0 ? dependentsOf(file, program) : [], (member) =>
    mayBeEarly(member) ? runBy(member, hoisted) : undefined,
  );
}

/** Whether a module may be loaded that was not. */
export function addsImport({ places: [place], source, program, isReadAlready }: NewRead): boolean {
  return (
    !isReadAlready && source.kind === "import" && !(place && isLoadedBefore(source, place.getSourceFile(), program))
  );
}

/** The imports that several repairs add. Each is harmless alone, and so are all together unless they close a cycle. */
export class AddedImports {
  private readonly loaded = new Map<string, ReadonlySet<ts.SourceFile>[]>();

  /** Adds those of the reads, or none. */
  tryToAdd(reads: readonly NewRead[]): boolean {
    const added = reads.flatMap(({ places: [place], source, program }) =>
      place && source.kind === "import" && source.target && !isLoadedBefore(source, place.getSourceFile(), program)
        ? [{ importer: place.getSourceFile().fileName, files: loadedWith(source.target, program) }]
        : [],
    );
    const leadsBack = ({ importer, files }: (typeof added)[number]): boolean => {
      const sets = closureOf([files], (set) => [...set].flatMap(({ fileName }) => this.loaded.get(fileName) ?? []));
      return [...sets].some((set) => [...set].some(({ fileName }) => fileName === importer));
    };
    if (added.some(leadsBack)) return false;
    for (const { importer, files } of added) this.loaded.set(importer, [...(this.loaded.get(importer) ?? []), files]);
    return true;
  }
}
