import ts from "typescript";
import { isStrictFlagOn } from "../syntax/types/symbols.js";

const [major = 0, minor = 0] = ts.versionMajorMinor.split(".").map(Number);

const PARTS_OF_STRICT = [
  "noImplicitAny",
  "noImplicitThis",
  "strictBindCallApply",
  "strictFunctionTypes",
  "strictNullChecks",
  "strictPropertyInitialization",
  "useUnknownInCatchVariables",
  ...(major > 5 || minor >= 6 ? ["strictBuiltinIteratorReturn"] : []),
];

/** The further checks that a project can require. */
export const OPTIONAL_CHECKS = [
  "erasableSyntaxOnly",
  "exactOptionalPropertyTypes",
  "isolatedDeclarations",
  "isolatedModules",
  "noFallthroughCasesInSwitch",
  "noImplicitOverride",
  "noImplicitReturns",
  "noPropertyAccessFromIndexSignature",
  "noUncheckedIndexedAccess",
  "noUncheckedSideEffectImports",
  "noUnusedLocals",
  "noUnusedParameters",
  "verbatimModuleSyntax",
];

/** The compiler options to turn on. Where `strict` itself is off, it stands for the parts that follow it. */
export function missingChecks(options: ts.CompilerOptions, further: readonly string[]): string[] {
  const off = PARTS_OF_STRICT.filter((flag) => !isStrictFlagOn(options, flag));
  const explicit = [...off, "alwaysStrict"].filter((flag) => options[flag] === false);
  const isOn = (flag: string): boolean =>
    (options[flag] ?? (flag === "noUncheckedSideEffectImports" && major >= 6)) === true ||
    (flag === "isolatedModules" && options.verbatimModuleSyntax === true);
  return [
    ...(off.some((flag) => !explicit.includes(flag)) ? ["strict"] : []),
    ...explicit,
    ...[...new Set(["noUncheckedIndexedAccess", ...further])].filter((flag) => !isOn(flag)),
  ];
}
