import ts from "typescript";
import { enclosingFunction } from "../../syntax/declarations.js";
import { isNullish, unwrap } from "../../syntax/expressions.js";
import { canBe, NULLISH } from "../../syntax/types/questions.js";
import { finiteUnits } from "../../syntax/types/units.js";
import { usesOf } from "../../workspace/references/uses.js";
import { valueIn, type Builder, type Presence } from "./builders.js";
import type { Tag } from "./candidates.js";

/** The builders, where one that takes its tag as a parameter stands for the calls of its function. */
export function throughFactories(builders: readonly Builder[], tag: Tag, program: ts.Program): Builder[] {
  const checker = program.getTypeChecker();
  return builders.flatMap((builder) => {
    const factory = enclosingFunction(builder.node);
    const name = factory && ts.getNameOfDeclaration(factory);
    const indexOf = (value: ts.Expression | undefined): number =>
      factory && value ? factory.parameters.findIndex((own) => own.name.getText() === unwrap(value).getText()) : -1;
    const tagIndex = indexOf(valueIn(builder.node, tag.name));
    if (tagIndex < 0 || !name || !ts.isIdentifier(name)) return [builder];
    const spreads = builder.node.properties.filter(ts.isSpreadAssignment).map(({ expression }) => indexOf(expression));
    const calls = usesOf(name, program, ts.isClassElement(name.parent) ? "file" : "names")
      .map(({ node }) => (ts.isPropertyAccessExpression(node.parent) ? node.parent.parent : node.parent))
      .filter(ts.isCallExpression);
    const presenceOf = (value: ts.Expression | undefined): Presence =>
      !value || isNullish(value) ? "absent" : canBe(checker.getTypeAtLocation(value), NULLISH) ? "maybe" : "present";
    return calls.flatMap(({ arguments: given }): Builder[] => {
      const units = given[tagIndex] && finiteUnits(checker.getTypeAtLocation(given[tagIndex]), checker);
      const presence: Builder["presence"] = (field) => {
        const index = indexOf(valueIn(builder.node, field.name));
        if (index >= 0) return presenceOf(given[index]);
        const parts = spreads.map((at) => (at < 0 ? builder.node : given[at])).filter((part) => part !== undefined);
        if (spreads.length === 0 || !parts.every((part) => part !== builder.node && ts.isObjectLiteralExpression(part)))
          return builder.presence(field);
        return presenceOf(
          [...parts, builder.node]
            .filter(ts.isObjectLiteralExpression)
            .map((part) => valueIn(part, field.name))
            .find(Boolean),
        );
      };
      return units ? [{ ...builder, presence, tagValues: () => units.map(({ key }) => key) }] : [];
    });
  });
}
