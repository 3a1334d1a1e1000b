import ts from "typescript";
import { findAll } from "../walk.js";

export type CallLike = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression;

export function argumentsOf(call: CallLike): readonly ts.Node[] {
  return ts.isTaggedTemplateExpression(call) ? [call.template] : (call.arguments ?? []);
}

/** The declaration of the overload that the call takes. */
export function signatureOf(call: CallLike, checker: ts.TypeChecker): ts.SignatureDeclaration | undefined {
  const declaration = checker.getResolvedSignature(call)?.declaration;
  return declaration && !ts.isJSDocSignature(declaration) ? declaration : undefined;
}

export function parametersOf({ parameters }: ts.SignatureDeclaration): readonly ts.ParameterDeclaration[] {
  return parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
}

export function parameterAt(signature: ts.SignatureDeclaration, index: number): ts.ParameterDeclaration | undefined {
  const parameters = parametersOf(signature);
  const last = parameters.at(-1);
  return parameters[index] ?? (last?.dotDotDotToken ? last : undefined);
}

/** The places where the code spells the type parameter. */
export function typeParameterUses(
  { name }: ts.TypeParameterDeclaration,
  code: ts.Node | undefined,
): ts.TypeReferenceNode[] {
  return (code ? findAll(code, ts.isTypeReferenceNode) : []).filter(
    ({ typeName }) => ts.isIdentifier(typeName) && typeName.text === name.text,
  );
}

/** Whether an argument of the call has the type, so that the compiler can check it. What a callback takes is a result. */
export function isGivenByArgument(typeParameter: ts.TypeParameterDeclaration, call: CallLike): boolean {
  const signature = typeParameter.parent;
  if (!ts.isFunctionLike(signature)) return false;
  return parametersOf(signature)
    .slice(0, argumentsOf(call).length)
    .some((own) =>
      typeParameterUses(typeParameter, own.type).some((name) => ts.findAncestor(name, ts.isParameter) === own),
    );
}
