import { createHash } from "node:crypto";
import ts from "typescript";
import { groupBy, memoize, once } from "../../collections.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { isProjectFile } from "../files.js";
import { sectionTextsOf, type SectionText } from "./section-texts.js";
import { nearReachFrom, reachFrom } from "./reach.js";
import { joinSections, sectionsAround, type SectionSet } from "./section-set.js";

/** The code that a cached result is true of. It holds no program or node. */
export interface ProgramSnapshot {
  readonly options: string;
  readonly files: ReadonlyMap<string, FileVersion>;
  /** Other versions that it is true of as well: the files with the proven edits. */
  readonly edited: ReadonlyMap<string, FileVersion>;
}

/** A file's text. Its sections are found when it is first compared. */
export interface FileVersion {
  readonly text: string;
  sections?: readonly Omit<SectionText, "node">[];
}

const versionOf = memoize(({ text }: ts.SourceFile): FileVersion => ({ text }));

/** A dependency is only ever compared whole. Its text would be kept once for each project that has read it anew. */
const digestOf = memoize(({ text }: ts.SourceFile): FileVersion => ({
  text: createHash("sha1").update(text).digest("base64"),
}));

function versionIn(program: ts.Program, file: ts.SourceFile): FileVersion {
  return isProjectFile(file, program) ? versionOf(file) : digestOf(file);
}

export const snapshotOf = memoize((program: ts.Program): ProgramSnapshot => ({
  options: JSON.stringify(program.getCompilerOptions()),
  files: new Map(program.getSourceFiles().map((file) => [file.fileName, versionIn(program, file)])),
  edited: new Map(),
}));

/**
 * The code that may mean something else than it did in the snapshot. Nothing where that can't be narrowed down,
 * or with `near` where it is more than a few places.
 */
export function changedSince(
  snapshot: ProgramSnapshot,
  program: ts.Program,
  extent: "near" | "all",
): SectionSet | undefined {
  return comparer(program)(snapshot)?.[extent]();
}

const comparer = memoize((program: ts.Program) =>
  memoize((snapshot: ProgramSnapshot) => {
    const differences = compare(snapshot, program);
    if (!differences) return undefined;
    const { rewritten, retyped } = differences;
    const tracedBy = (trace: typeof nearReachFrom): (() => SectionSet | undefined) =>
      once(() => {
        const reach = trace(retyped, program);
        return reach && joinSections([sectionsAround(rewritten), reach.sections]);
      });
    return { near: tracedBy(nearReachFrom), all: tracedBy(reachFrom) };
  }),
);

interface Differences {
  /** Code that has changed behind an unchanged signature. */
  readonly rewritten: ts.Node[];
  readonly retyped: ts.Node[];
}

function compare(snapshot: ProgramSnapshot, program: ts.Program): Differences | undefined {
  const files = program.getSourceFiles();
  if (snapshotOf(program).options !== snapshot.options || files.length !== snapshot.files.size) return undefined;
  const differences: Differences = { rewritten: [], retyped: [] };
  for (const file of files) {
    const [before, edited] = [snapshot.files.get(file.fileName), snapshot.edited.get(file.fileName)];
    if (versionIn(program, file).text === before?.text || file.text === edited?.text) continue;
    const own = before && isProjectFile(file, program) ? compareFile(file, before, edited) : undefined;
    if (!own) return undefined;
    differences.rewritten.push(...own.rewritten);
    differences.retyped.push(...own.retyped);
  }
  return differences;
}

function compareFile(
  file: ts.SourceFile,
  before: FileVersion,
  edited: FileVersion | undefined,
): Differences | undefined {
  const sections = sectionTextsOf(file);
  // The next keystroke compares with this one, which spares parsing it again.
  versionOf(file).sections ??= sections.map(withoutNode);
  const original = sectionsOf(before, file.fileName);
  // Typing in a body leaves every signature as it was, and then the text with the edits is not needed.
  const originals = new Set(original.map(({ signature }) => signature));
  const isRetyped = sections.length !== original.length || sections.some(({ signature }) => !originals.has(signature));
  const versions = edited && isRetyped ? [original, sectionsOf(edited, file.fileName)] : [original];
  const texts = new Set(versions.flat().map(({ text }) => text));
  const signatures = new Set(versions.flat().map(({ signature }) => signature));
  const { rewritten, retyped }: Differences = { rewritten: [], retyped: [] };
  for (const { signature, binding, node, text } of sections) {
    if (!signatures.has(signature)) retyped.push(...(binding ? identifiersIn(file, binding) : [node]));
    else if (!texts.has(text)) rewritten.push(node);
  }
  // A name that is gone leaves no declaration to follow.
  const counts = countByKey(sections);
  const oldCounts = versions.map(countByKey);
  for (const { key, localNames } of original) {
    const count = counts.get(key) ?? 0;
    if (key === "" || (count > 0 && oldCounts.some((old) => (old.get(key) ?? 0) <= count))) continue;
    if (!localNames) return undefined;
    retyped.push(...localNames.flatMap((name) => identifiersIn(file, name)));
  }
  return { rewritten, retyped };
}

function sectionsOf(version: FileVersion, fileName: string): NonNullable<FileVersion["sections"]> {
  version.sections ??= sectionTextsOf(ts.createSourceFile(fileName, version.text, ts.ScriptTarget.Latest, true)).map(
    withoutNode,
  );
  return version.sections;
}

function withoutNode({ key, text, signature, localNames }: SectionText): Omit<SectionText, "node"> {
  return { key, text, signature, localNames };
}

function countByKey(sections: readonly Pick<SectionText, "key">[]): Map<string, number> {
  return new Map([...groupBy(sections, ({ key }) => key)].map(([key, { length }]) => [key, length]));
}
