import ts from "typescript";
import { RegionWriter, type CheckRequest } from "../../../checks/region-writer.js";
import { importsSharedModule } from "../../../checks/shared-module.js";
import type { CheckSite } from "../../../checks/write-checks.js";
import { getOrCreate } from "../../../collections.js";
import { mergeEdits, type Edit } from "../../../edits/edit.js";
import type { Attempt } from "../../../proof/draft.js";
import type { StatementList } from "../../../syntax/declarations.js";
import { contains, findAll } from "../../../syntax/walk.js";
import { editImports, isUsedOnlyIn } from "../../../workspace/modules/import-editor.js";
import { callCheck } from "./call-site.js";
import type { CheckedCast } from "./draft.js";
import type { PlainRepair } from "./plain-repairs.js";
import { sharedChecksFor } from "./shared-checks.js";
import { storedRegions, type OutdatedCheck, type StoredRegion } from "./stored-checks.js";

export type CastRepair = CheckedCast | OutdatedCheck | PlainRepair;

/**
 * The attempt that makes some repairs of one file. They share their checks, so any set of them is written as a whole.
 * A file that has no import of the package's shared module gets one only with `mayImport`.
 */
export function writeRepairs(repairs: readonly CastRepair[], program: ts.Program, mayImport = false): Attempt {
  const claimed = new Set<string>();
  const [first] = repairs;
  if (!first) return { edits: [] };
  const file = ("cast" in first ? first.cast.node : first.entry.name).getSourceFile();
  const shares = repairs.some(({ kind }) => kind !== "plain") && (mayImport || importsSharedModule(file, program));
  const shared = shares ? sharedChecksFor(file, program, claimed) : undefined;
  const writers = new Map<StoredRegion | StatementList, RegionWriter>();
  const writerOf = (container: StatementList, region: StoredRegion | undefined): RegionWriter =>
    getOrCreate(writers, region ?? container, () =>
      createWriter(container, region, program, claimed, shared?.importHelper),
    );
  for (const { kind, region, entry } of repairs.filter((repair) => "region" in repair))
    writerOf(region.region.container, region).rewrite(entry.name.text, kind === "onlyWarns" ? "throw" : entry.mode);
  // An inner cast's closing text goes before its outer cast's, and the outer's opening text before the inner's.
  const casts = repairs
    .filter((repair) => "cast" in repair)
    .sort(({ cast: a }, { cast: b }) => a.node.pos - b.node.pos || b.node.end - a.node.end);
  const dropped: ts.TypeNode[] = [];
  const sites = casts.map((repair) => {
    const { cast } = repair;
    const imported = repair.kind === "check" ? shared?.functionFor(repair) : undefined;
    const losesType = repair.kind === "plain" ? repair.means === "drop" : imported !== undefined;
    if (losesType && cast.typeNode && contains(cast.node, cast.typeNode)) dropped.push(cast.typeNode);
    if (repair.kind === "plain") return repair.edits();
    const { container } = repair;
    return callCheck(cast, imported ?? writerOf(container, openRegion(container, program)).functionFor(repair));
  });
  const regions = [...writers.values()].flatMap((writer) => writer.edits());
  const orphans = repairs.flatMap((repair) => ("region" in repair ? typesOfOrphans(repair.region) : []));
  const isUnused = isUsedOnlyIn([...dropped, ...orphans]);
  const replaced = [...writers.values()].flatMap((writer) => writer.replaced);
  const imports = shared?.imports.attempt(replaced, isUnused) ?? { edits: editImports(file, program, [], isUnused) };
  const checks = casts.filter((repair) => repair.kind === "check");
  return {
    edits: [
      ...mergeEdits(checks.map((check) => check.imports)),
      ...imports.edits,
      ...sites.flatMap((edits) => edits.slice(0, -1)),
      ...sites.toReversed().flatMap((edits) => edits.slice(-1)),
      ...regions,
    ],
    keepsTypes: repairs.every((repair) => repair.kind !== "plain" || repair.keepsTypes),
    reads: [...checks.map(({ read }) => read), ...(imports.reads ?? [])],
  };
}

/** Each place where the region spells the type of a check that is left out. */
function typesOfOrphans({ region, orphans }: StoredRegion): ts.Node[] {
  const texts = orphans.map(({ type }) => type.getText());
  return region.statements
    .flatMap((statement) => findAll(statement, ts.isTypeNode))
    .filter((type) => texts.includes(type.getText()));
}

/** A check for code other than a cast: its name, and the edits that declare it if the file lacks it. */
export function declareCheck(request: CheckRequest, program: ts.Program): { name: string; edits: Edit[] } {
  const writer = createWriter(request.container, openRegion(request.container, program), program, new Set());
  return { name: writer.functionFor(request).name, edits: writer.edits() };
}

/** The region that new checks join. One in an older format stays as it is for as long as its types do. */
function openRegion(container: StatementList, program: ts.Program): StoredRegion | undefined {
  return storedRegions(container.getSourceFile(), program).find(
    ({ region, obstacle }) => region.container === container && region.version > 1 && !obstacle,
  );
}

function createWriter(
  container: StatementList,
  own: StoredRegion | undefined,
  program: ts.Program,
  claimed: Set<string>,
  importHelper?: CheckSite["importHelper"],
): RegionWriter {
  const others = storedRegions(container.getSourceFile(), program)
    .filter((other) => other !== own && other.region.container === container)
    .flatMap(({ entries, stale }) =>
      entries.filter(({ functionName }) => !stale.some(({ name }) => name.text === functionName)),
    );
  return new RegionWriter(container, own, others, program, claimed, importHelper);
}
