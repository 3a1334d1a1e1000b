import ts from "typescript";
import type { Claim } from "../../../analysis/outside/claim.js";
import { insert, insertAfter, replace, type Edit } from "../../../edits/edit.js";
import { isObjectOrArrayLiteral, skipParentheses, withParentheses } from "../../../syntax/expressions.js";
import { mayFit } from "../../../syntax/types/fit.js";
import { isGivenByArgument, parameterAt, signatureOf } from "../../../syntax/types/parameters.js";
import { isAnyOrUnknown, isUnresolved } from "../../../syntax/types/questions.js";
import { holdsAny, leavesUntyped } from "../../../syntax/types/untyped.js";
import { whyNoSatisfies } from "../../../workspace/toolchain.js";
import { replaceCast } from "./call-site.js";
import { removalOf } from "./needless.js";

/** A repair that changes no JavaScript: the compiler checks what the cast only claimed. */
export interface PlainRepair {
  readonly kind: "plain";
  readonly means: "drop" | "annotate" | "giveTypeArgument" | "useSatisfies" | "castOnce";
  readonly cast: Claim;
  readonly edits: () => Edit[];
  readonly keepsTypes: boolean;
}

/** The plainest repair that is likely to compile. */
export function plainRepairFor(cast: Claim, program: ts.Program): PlainRepair | undefined {
  const checker = program.getTypeChecker();
  const { operand, source, target, typeNode, form } = cast;
  if (form === "hidden" || cast.isPromised || !typeNode || isUnresolved(source)) return undefined;
  const repair = (means: PlainRepair["means"], edits: () => Edit[], keepsTypes = true): PlainRepair => ({
    kind: "plain",
    means,
    cast,
    edits,
    keepsTypes,
  });
  const removal = removalOf(cast, checker);
  // Where the place takes anything, the cast is all that says what a literal should hold.
  const saysWhatItHolds = removal?.isUnchecked === true && form !== "toAny" && isObjectOrArrayLiteral(operand);
  if (removal && !saysWhatItHolds) return repair("drop", () => replaceCast(cast, "", ""), !removal.mayShow);
  if (form === "toAny") return undefined;

  const moveTo = (edit: Edit) => (): Edit[] => [edit, ...replaceCast(cast, "", "", typeNode)];
  const ofOperand = typeArgumentsOfOperand(cast, typeNode, checker);
  if (ofOperand) return repair("giveTypeArgument", moveTo(ofOperand));
  const isTyped =
    !isAnyOrUnknown(source) && (isObjectOrArrayLiteral(operand) || !leavesUntyped(source, target, checker));
  if (!isTyped || !mayFit(operand, target, checker)) return undefined;
  const { parent } = withParentheses(cast.node);
  // A decorator can be given the annotation at run time.
  const isPlainField = ts.isPropertyDeclaration(parent) && !ts.getDecorators(parent)?.length;
  if ((ts.isVariableDeclaration(parent) || isPlainField) && !parent.type && !target.isUnion())
    return repair("annotate", moveTo(insertAfter(parent.name, `: ${typeNode.getText()}`)));
  const ofCall = typeArgumentOfCall(cast, typeNode, checker);
  if (ofCall) return repair("giveTypeArgument", moveTo(ofCall));
  const step = ts.isAssertionExpression(cast.node) ? skipParentheses(cast.node.expression) : operand;
  if (!ts.isAssertionExpression(step) || skipParentheses(step.expression) !== operand) return undefined;
  const dropStep = (): Edit[] => replaceCast({ ...cast, node: step }, "", "");
  const keyword = cast.node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.AsKeyword);
  if (removal && keyword && !whyNoSatisfies(program))
    return repair("useSatisfies", () => [...dropStep(), replace(keyword, "satisfies")]);
  // Elsewhere the value must keep its declared type. A cast that comes to do more than widen is reported again.
  return repair("castOnce", dropStep);
}

/** `new Map<K, V>()` and `reduce<T>(…, start)`. An argument must have the type, or else it would only hide the cast. */
function typeArgumentsOfOperand(
  { operand, source, target }: Claim,
  typeNode: ts.TypeNode,
  checker: ts.TypeChecker,
): Edit | undefined {
  if (!ts.isCallOrNewExpression(operand) || operand.typeArguments) return undefined;
  const given = operand.arguments ?? [];
  const isUntyped = (argument: ts.Expression): boolean => {
    const type = checker.getTypeAtLocation(argument);
    const results = type.getCallSignatures().map((signature) => signature.getReturnType());
    return !isObjectOrArrayLiteral(argument) && [type, ...results].some((part) => holdsAny(part, checker));
  };
  if (given.some(isUntyped)) return undefined;
  if (ts.isCallExpression(operand)) {
    const index = given.findIndex((argument) => isWholeTypeArgument(operand, argument, checker));
    const returns = signatureOf(operand, checker);
    const isResult = returns?.type?.getText() === returns?.typeParameters?.[0]?.name.text;
    const start = given[index];
    return start && isResult && mayFit(start, target, checker)
      ? withTypeArguments(operand, typeNode.getText())
      : undefined;
  }
  const named = ts.isArrayTypeNode(typeNode)
    ? [typeNode.elementType]
    : ts.isTypeReferenceNode(typeNode)
      ? typeNode.typeArguments
      : undefined;
  const isSameClass = source.getSymbol() !== undefined && source.getSymbol() === target.getSymbol();
  const hasComments = /\/[/*]/.test(typeNode.getText());
  return named && isSameClass && !hasComments
    ? withTypeArguments(operand, named.map((node) => node.getText()).join(", "))
    : undefined;
}

/** `useState<T>(value)` for `useState(value as T)`. */
function typeArgumentOfCall({ node }: Claim, typeNode: ts.TypeNode, checker: ts.TypeChecker): Edit | undefined {
  const argument = withParentheses(node);
  const call = argument.parent;
  return ts.isCallExpression(call) && !call.typeArguments && isWholeTypeArgument(call, argument, checker)
    ? withTypeArguments(call, typeNode.getText())
    : undefined;
}

/** Whether the callee has one type parameter, which is the type of this argument. */
function isWholeTypeArgument(call: ts.CallExpression, argument: ts.Expression, checker: ts.TypeChecker): boolean {
  const signature = signatureOf(call, checker);
  const [typeParameter, ...others] = signature?.typeParameters ?? [];
  const declared = signature && parameterAt(signature, call.arguments.indexOf(argument))?.type;
  if (!typeParameter || others.length > 0 || !declared || !isGivenByArgument(typeParameter, call)) return false;
  const options = ts.isUnionTypeNode(declared) ? declared.types : [declared];
  return options.some((option) => option.getText() === typeParameter.name.text);
}

function withTypeArguments(call: ts.CallExpression | ts.NewExpression, text: string): Edit {
  const callee = (ts.isCallExpression(call) ? call.questionDotToken : undefined) ?? call.expression;
  return insert(call.getSourceFile(), callee.end, `<${text}>`);
}
