import ts from "typescript";
import { certaintyOf } from "../../../analysis/outside/certainty.js";
import type { Claim } from "../../../analysis/outside/claim.js";
import {
  isObjectOrArrayLiteral,
  keyText,
  outermostHolder,
  unwrap,
  withParentheses,
} from "../../../syntax/expressions.js";
import { originsOf } from "../../../syntax/types/json-source.js";
import { parameterAt, signatureOf } from "../../../syntax/types/parameters.js";
import { isAnyOrUnknown, isCallable } from "../../../syntax/types/questions.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { presentParts } from "../../../syntax/types/untyped.js";
import { findAll } from "../../../syntax/walk.js";
import { isDependency } from "../../../workspace/files.js";
import { removalOf } from "./needless.js";

/** Members whose declared union is settled by how the object was used before, which no type can say. */
const SETTLED_BY_USE = /^(FileReader\.result|Server\.address)$/;

/** A cast that a library's declarations leave no way around. The project could neither correct a type nor test the value. */
export function isForcedByLibrary(cast: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  if (cast.form === "hidden") return false;
  // Only a parameter that the library's generics have made impossible asks for `never`.
  const isImpossible = (cast.target.flags & ts.TypeFlags.Never) !== 0;
  if (!isImpossible && certaintyOf(cast, checker) === "surely") return false;
  if (setsCustomProperties(cast, checker) || isSettledByUse(cast.operand, checker) || restoresSignature(cast, checker))
    return true;
  return (
    (isImpossible || isBeyondReach(cast, program)) && goesToLibrary(cast.node, program) && !removalOf(cast, checker)
  );
}

/** `memo(List) as typeof List`: the wrapper's declaration drops the component's type parameters. */
function restoresSignature({ operand, target }: Claim, checker: ts.TypeChecker): boolean {
  const [wrapped] = ts.isCallExpression(operand) ? operand.arguments : [];
  return wrapped !== undefined && isCallable(target) && checker.getTypeAtLocation(wrapped) === target;
}

/** `{ "--gap": 4 } as CSSProperties`: the style types have no room for custom properties. */
function setsCustomProperties({ node, operand, target }: Claim, checker: ts.TypeChecker): boolean {
  const isCustom = (name: string | undefined): boolean => name?.startsWith("--") === true;
  if (ts.isStringLiteralLike(operand))
    return isCustom(operand.text) && ts.isComputedPropertyName(withParentheses(node).parent);
  return (
    /^(CSSProperties|\w*Style)$/.test((target.aliasSymbol ?? target.getSymbol())?.name ?? "") &&
    (findAll(operand, ts.isPropertyAssignment).some(({ name }) =>
      ts.isComputedPropertyName(name) ? /^\[.--/.test(name.getText()) : isCustom(keyText(name)),
    ) ||
      checker
        .getTypeAtLocation(operand)
        .getProperties()
        .some(({ name }) => isCustom(name)))
  );
}

function isSettledByUse(operand: ts.Expression, checker: ts.TypeChecker): boolean {
  const origins = originsOf(operand, checker).slice(0, 2);
  return origins.some((origin) => {
    const member = ts.isCallExpression(origin) ? origin.expression : origin;
    if (!ts.isPropertyAccessExpression(member) || !/^(result|address)$/.test(member.name.text)) return false;
    const owner: ts.Node | undefined = referencedSymbol(member, checker)?.valueDeclaration?.parent;
    const isType = owner !== undefined && (ts.isInterfaceDeclaration(owner) || ts.isClassDeclaration(owner));
    return (
      isType &&
      owner.getSourceFile().isDeclarationFile &&
      SETTLED_BY_USE.test(`${owner.name?.text ?? ""}.${member.name.text}`)
    );
  });
}

/** An argument or a prop of a library's, or a part of one. */
function goesToLibrary(cast: ts.Expression, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const value = outermostHolder(cast);
  const { parent } = value;
  const attribute = ts.isJsxExpression(parent) ? parent.parent : parent;
  if (ts.isJsxAttributeLike(attribute)) {
    const { tagName } = attribute.parent.parent;
    const declarations = referencedSymbol(tagName, checker)?.declarations ?? [];
    return /^[a-z][^.]*$/.test(tagName.getText()) || declarations.some((node) => isDependency(node, program));
  }
  if (!ts.isCallOrNewExpression(parent)) return false;
  const index = parent.arguments?.indexOf(value) ?? -1;
  const signature = index >= 0 ? signatureOf(parent, checker) : undefined;
  const type = signature && parameterAt(signature, index)?.type;
  return type !== undefined && isDependency(type, program);
}

/** A function, whose signature no test can see; or an object of a library's that is made to fit another declaration. */
function isBeyondReach({ node, operand, source, target }: Claim, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const [given, claimed] = [presentParts(source), presentParts(target)];
  if (isAnyOrUnknown(source) || isObjectOrArrayLiteral(unwrap(operand))) return false;
  if (claimed.every((part) => given.includes(part)) && claimed.length > 0) return false;
  if (given.some(isCallable) || ts.isJsxSpreadAttribute(withParentheses(node).parent)) return true;
  const isLibraryType = (type: ts.Type): boolean =>
    ((source.aliasSymbol ?? type.aliasSymbol ?? type.getSymbol())?.declarations ?? []).some(
      (own) => isDependency(own, program) && !program.isSourceFileDefaultLibrary(own.getSourceFile()),
    );
  const isTestable = claimed.some(
    (part) => part.getSymbol()?.valueDeclaration !== undefined && !checker.isArrayType(part),
  );
  return given.every(isLibraryType) && !isTestable;
}
