import type ts from "typescript";
import type { Plan } from "../../proof/draft.js";
import type { Session } from "../../proof/session.js";
import { findSwitchFaults, type SwitchFault, type SwitchOptions } from "./find.js";
import { draftMissingCases } from "./plan-cases.js";
import { draftEmptyDefault, draftNeverGuard } from "./plan-default.js";

/** The file's faults, each with its repair if it is of a kind that has one. */
export function planSwitches(
  file: ts.SourceFile,
  program: ts.Program,
  session: Session,
  options: SwitchOptions & { readonly autofix: boolean },
): Map<SwitchFault, Plan | undefined> {
  const faults = findSwitchFaults(file, program, options);
  const incomplete = faults.filter((fault) => fault.kind === "missingCases");
  const cases = draftMissingCases(incomplete, program, options.autofix ? session : undefined);
  return new Map(
    faults.map((fault): [SwitchFault, Plan | undefined] => {
      if (fault.kind === "missingGuard") return [fault, draftNeverGuard(fault.statement, program)];
      if (fault.kind === "missingDefault") return [fault, draftEmptyDefault(fault.statement, program)];
      return [fault, fault.kind === "missingCases" ? cases.get(fault) : undefined];
    }),
  );
}
