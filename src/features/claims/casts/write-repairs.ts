import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { CheckWriter } from "../../../checks/check-writer.js";
import { FileImports, type SharedModule } from "../../../checks/file-imports.js";
import { FreeNames } from "../../../checks/free-names.js";
import { reporterFor } from "../../../checks/reporter.js";
import { importsSharedModule, isSharedModule, sharedModuleFor } from "../../../checks/shared-module.js";
import { storedIn } from "../../../checks/stored.js";
import { mergeEdits, type Edit } from "../../../edits/edit.js";
import { styleOf } from "../../../edits/file-style.js";
import type { Attempt } from "../../../proof/draft.js";
import { hasModifier } from "../../../syntax/declarations.js";
import { contains } from "../../../syntax/walk.js";
import { routeTo } from "../../../workspace/modules/import-editor.js";
import { importsOf } from "../../../workspace/modules/import-graph.js";
import { sourceInFile, type NewRead } from "../../../workspace/modules/load-order.js";
import { SchemaWriter } from "../zod/schema-writer.js";
import { callCheck } from "./call-site.js";
import { NewChecks, storedCheckFor, type CheckFunction, type CheckRequest } from "./check-functions.js";
import type { CheckedCast } from "./draft.js";
import type { PlainRepair } from "./plain-repairs.js";
import { checksTiedTo, rewriteCheck, type OutdatedCheck } from "./stored-checks.js";

export type CastRepair = CheckedCast | OutdatedCheck | PlainRepair;

/**
 * The attempt that makes some repairs of one file. They share their checks, so any set of them is written as a whole.
 * A file that has no import of the package's shared module gets one only with `mayImport`.
 */
export function writeRepairs(repairs: readonly CastRepair[], program: ts.Program, mayImport = false): Attempt {
  const [first] = repairs;
  if (!first) return { edits: [] };
  const file = ("cast" in first ? first.cast.node : first.check.stored.name).getSourceFile();
  const checks = repairs.filter((repair) => repair.kind === "check");
  const outdated = repairs.filter((repair) => "check" in repair);
  const module = mayImport || importsSharedModule(file, program) ? sharedModuleFor(file, program) : undefined;
  const reporter = reporterFor(file, [...checks, ...outdated][0]?.settings.reportTo, program);
  const places = [...checks.map(({ cast }) => cast.node), ...outdated.map(({ check }) => check.stored.name)];
  const names = new FreeNames(file, program.getTypeChecker());
  const imports = new FileImports({ file, names, reporter, places, shared: module && storedModule(module) }, program);
  const writer = new CheckWriter(
    { file, style: styleOf(file), names, imports, isShared: isSharedModule(file) },
    program,
  );
  const [added, schemas] = [new NewChecks(writer, names), new SchemaWriter(file, names, imports, program)];

  for (const check of new Set(outdated.flatMap((own) => checksTiedTo(own.check, program)))) {
    const throws = outdated.some((own) => own.check === check && own.kind === "onlyWarns");
    rewriteCheck(check, throws ? "throw" : check.stored.mode, writer);
  }
  const [dropped, reads]: [ts.TypeNode[], NewRead[]] = [[], checks.map(({ read }) => read)];
  const functionFor = (repair: CheckedCast): CheckFunction => {
    const { cast, source, read, asSchema } = repair;
    const own = asSchema ? undefined : storedCheckFor(repair, file, program);
    const shared =
      module && !own && !asSchema && source.kind === "generated" ? storedCheckFor(repair, module, program) : undefined;
    if (own?.stored) reads.push({ ...read, source: sourceInFile(own.stored.declaration, cast.node, program) });
    if ((own ?? shared) && cast.typeNode && contains(cast.node, cast.typeNode)) dropped.push(cast.typeNode);
    if (module && shared) return { ...shared, name: imports.fromShared(module, shared.name) };
    const existing = asSchema && schemas.existingFor(repair);
    return (
      own ??
      (existing && storedCheckFor({ ...repair, source: existing }, file, program)) ??
      added.functionFor(
        repair,
        asSchema && ((typeText, stem) => existing ?? schemas.validatorFor(repair, typeText, stem)),
      )
    );
  };
  const neededBy = ({ needs }: Claim): string | undefined => {
    if (!needs) return undefined;
    const beside = importsOf(file, program).find(({ specifier }) => specifier.text === needs.specifier);
    const claim = (): string => names.claim(needs.name, [`${needs.name}Each`]);
    return imports.fromModule(routeTo(file, needs.specifier, program, beside), needs.name, undefined, false, claim);
  };
  // An inner cast's closing text goes before its outer cast's, and the outer's opening text before the inner's.
  const sites = repairs
    .filter((repair) => "cast" in repair)
    .sort(({ cast: a }, { cast: b }) => a.node.pos - b.node.pos || b.node.end - a.node.end)
    .map((repair) => {
      const { cast } = repair;
      if (repair.kind === "check") return callCheck(cast, functionFor(repair), neededBy(cast));
      if (repair.means === "drop" && cast.typeNode && contains(cast.node, cast.typeNode)) dropped.push(cast.typeNode);
      return repair.edits();
    });
  const written = writer.write();
  const atImports = imports.attempt([...dropped, ...written.gone], written.text);
  return {
    edits: [
      ...mergeEdits([...checks.map((check) => check.imports), atImports.edits]),
      ...schemas.edits,
      ...sites.flatMap((edits) => edits.slice(0, -1)),
      ...sites.toReversed().flatMap((edits) => edits.slice(-1)),
      ...written.edits,
    ],
    keepsTypes: repairs.every((repair) => repair.kind !== "plain" || repair.keepsTypes),
    reads: [...reads, ...schemas.reads, ...(atImports.reads ?? [])],
  };
}

function storedModule(file: ts.SourceFile): SharedModule {
  const offered = storedIn(file).parts.filter(
    ({ role, declaration }) => role === "helper" && hasModifier(declaration, ts.SyntaxKind.ExportKeyword),
  );
  return { file, helper: (helper) => offered.find(({ key }) => key === helper)?.name.text };
}

/** A check for code other than a cast: its name, and the edits that declare it if the file lacks it. */
export function declareCheck(request: CheckRequest, program: ts.Program): { name: string; edits: Edit[] } {
  const file = request.container.getSourceFile();
  const names = new FreeNames(file, program.getTypeChecker());
  const imports = new FileImports({ file, names, places: [request.typeNode] }, program);
  const writer = new CheckWriter({ file, style: styleOf(file), names, imports }, program);
  const { name } = storedCheckFor(request, file, program) ?? new NewChecks(writer, names).functionFor(request);
  const { edits, text } = writer.write();
  return { name, edits: [...imports.attempt([], text).edits, ...edits] };
}
