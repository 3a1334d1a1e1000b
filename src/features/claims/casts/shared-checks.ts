import type ts from "typescript";
import type { Helper } from "../../../checks/helpers.js";
import { mayBeCyclic, ownPathOf, type CheckFunction } from "../../../checks/region-writer.js";
import { SharedImports } from "../../../checks/shared-imports.js";
import { helpersIn, sharedModuleFor, sharedRegion } from "../../../checks/shared-module.js";
import { needsAlias } from "../../../checks/type-text.js";
import { declaredNames } from "../../../syntax/declarations.js";
import type { CheckedCast } from "./draft.js";
import { storedRegions } from "./stored-checks.js";

/** What the package's shared module has for one file's repairs. */
export interface SharedChecks {
  readonly imports: SharedImports;
  readonly importHelper: (helper: Helper) => string | undefined;
  readonly functionFor: (check: CheckedCast) => CheckFunction | undefined;
}

export function sharedChecksFor(
  file: ts.SourceFile,
  program: ts.Program,
  claimed: Set<string>,
): SharedChecks | undefined {
  const module = sharedModuleFor(file, program);
  const stored = module && storedRegions(module, program).find(({ region }) => region === sharedRegion(module));
  if (!stored) return undefined;
  const checker = program.getTypeChecker();
  const imports = new SharedImports(file, module, program, claimed);
  const own = storedRegions(file, program).flatMap(({ region }) => region.statements.flatMap(declaredNames));
  const helpers = helpersIn(stored.region);
  return {
    imports,
    // A file that has helpers of its own goes on with them, until the command folds it in.
    importHelper: (helper) => (helpers.includes(helper) && !own.includes(helper) ? imports.take(helper) : undefined),
    functionFor(check) {
      const { name, mode, cast, source, typeNode } = check;
      const path = ownPathOf(name);
      const entry = stored.region.entries.find(
        (candidate) =>
          candidate.source.kind === "generated" &&
          candidate.mode === mode &&
          candidate.path === path &&
          (candidate.source.mayBeCyclic || !mayBeCyclic(check)) &&
          checker.getTypeFromTypeNode(candidate.type) === cast.target,
      );
      return entry && source.kind === "generated" && !needsAlias(typeNode)
        ? { name: imports.take(entry.name.text), path: path === undefined ? name.path : undefined, movesType: false }
        : undefined;
    },
  };
}
