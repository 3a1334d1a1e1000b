import ts from "typescript";
import { firstDefined } from "../collections.js";
import { refuse, type Refusal } from "../edits/plan.js";
import { isProjectFile } from "../project/files.js";
import { namesInProject } from "../project/name-search.js";
import { accessedKey, asComparison, isAccess, unwrap } from "../syntax/expressions.js";
import { namesIn } from "../syntax/name-index.js";
import { referencedSymbol } from "../types/symbols.js";
import { finiteUnits, unitOf } from "../types/units.js";
import { objectOfLoopKey } from "./exemptions.js";
import type { Cast } from "./find.js";
import { originsOf } from "./json-source.js";
import { doubtsLookup } from "./tested-afterwards.js";

/**
 * A string that is cast to some literals often has other values too, which pass through today: the literals are
 * just the known members of an open set. These are the signs of that.
 */
export function whyValuesAreOpen(cast: Cast, program: ts.Program): Refusal | undefined {
  const checker = program.getTypeChecker();
  const { operand } = cast;
  if (objectOfLoopKey(operand, checker)) return refuse("the value is any key of an object", operand);
  const other = otherValueOf(cast, program);
  if (other) return refuse("the code expects other values too", other);
  return namesKnownValues(cast, checker) && isProgramsOwn(operand, program)
    ? refuse("the program types this value as open", operand)
    : undefined;
}

/** A place that compares the same variable or field with a value outside the target, sets it to one, or allows for a failed lookup by it. */
function otherValueOf({ operand, target }: Cast, program: ts.Program): ts.Node | undefined {
  const checker = program.getTypeChecker();
  const name = ts.isPropertyAccessExpression(operand) ? operand.name : operand;
  const declaration = ts.isIdentifier(name) ? referencedSymbol(name, checker)?.valueDeclaration : undefined;
  if (!declaration || !ts.isIdentifier(name) || !isProjectFile(declaration.getSourceFile(), program)) return undefined;
  const allowed = new Set(finiteUnits(target, checker)?.map(({ key }) => key));
  const isOutside = (value: ts.Expression | undefined): boolean => {
    const unit =
      value && ts.isLiteralExpression(unwrap(value)) ? unitOf(checker.getTypeAtLocation(value), checker) : undefined;
    return unit !== undefined && !allowed.has(unit.key);
  };
  const mentions = name === operand ? namesIn(operand.getSourceFile(), name.text) : namesInProject(name.text, program);
  return firstDefined(mentions.filter(ts.isIdentifier), (mention) => {
    const read =
      ts.isPropertyAccessExpression(mention.parent) && mention.parent.name === mention ? mention.parent : mention;
    const { parent } = read;
    const comparison = asComparison(parent);
    // A test before the cast, in its own function, may be what keeps the other value away from it.
    const isRuledOut = name === operand && read.pos < operand.pos;
    const isSign = comparison
      ? !isRuledOut && [comparison.left, comparison.right].some(isOutside)
      : ts.isElementAccessExpression(parent) && parent.argumentExpression === read
        ? name === operand && doubtsLookup(parent, checker)
        : parent === declaration &&
          "initializer" in declaration &&
          name !== operand &&
          ts.isPropertyDeclaration(declaration) &&
          isOutside(declaration.initializer);
    return isSign && referencedSymbol(mention, checker)?.valueDeclaration === declaration ? read : undefined;
  });
}

/** An enum, or the type of a const object of the same name. */
function namesKnownValues({ typeNode }: Cast, checker: ts.TypeChecker): boolean {
  const symbol =
    typeNode && ts.isTypeReferenceNode(typeNode) ? referencedSymbol(typeNode.typeName, checker) : undefined;
  return symbol !== undefined && (symbol.flags & ts.SymbolFlags.Value) !== 0;
}

/** A field of a class or named type, or the result of a function, that the project or a package declares as a plain string. */
function isProgramsOwn(operand: ts.Expression, program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const [origin] = originsOf(operand, checker).filter((node) => !ts.isIdentifier(node));
  const binding = ts.isIdentifier(operand) ? referencedSymbol(operand, checker)?.valueDeclaration : undefined;
  const field =
    binding && ts.isBindingElement(binding)
      ? checker.getTypeAtLocation(binding.parent).getProperty((binding.propertyName ?? binding.name).getText())
      : origin && isAccess(origin)
        ? checker
            .getNonNullableType(checker.getTypeAtLocation(origin.expression))
            .getProperty(accessedKey(origin) ?? "")
        : undefined;
  const declaration =
    origin && ts.isCallExpression(origin) ? checker.getResolvedSignature(origin)?.declaration : field?.valueDeclaration;
  if (
    !declaration ||
    program.isSourceFileDefaultLibrary(declaration.getSourceFile()) ||
    declaration.getSourceFile().fileName.includes("/@types/node/")
  )
    return false;
  return !ts.isTypeLiteralNode(declaration.parent) || !ts.isParameter(declaration.parent.parent);
}
