import ts from "typescript";
import { memoize } from "../collections.js";
import { isAccess, withWrappers } from "../syntax/expressions.js";
import { isProjectFile } from "../workspace/files.js";
import { usesOf } from "../workspace/references/uses.js";

/** Whether the enum's members are combined with `|`, so that its real values are more than its members. */
export function isFlagsEnum(declaration: ts.EnumDeclaration, program: ts.Program): boolean {
  return flagsFinder(program)(declaration);
}

const flagsFinder = memoize((program: ts.Program) =>
  memoize((declaration: ts.EnumDeclaration): boolean => {
    const { members, name } = declaration;
    if (members.some(({ initializer }) => initializer && isBitwise(initializer))) return true;
    const values = members.map((member) => program.getTypeChecker().getConstantValue(member));
    const bits = values.filter((value) => typeof value === "number" && Number.isInteger(Math.log2(value)));
    if (bits.length >= 3 && values.every((value) => value === 0 || bits.includes(value))) return true;
    return (
      bits.length >= 2 &&
      isProjectFile(declaration.getSourceFile(), program) &&
      usesOf(name, program, "names").some(({ node: { parent } }) => {
        return isAccess(parent) && isBitwise(withWrappers(parent).parent);
      })
    );
  }),
);

export function isBitwise(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && /^(<<|[|&^]=?)$/.test(node.operatorToken.getText());
}
