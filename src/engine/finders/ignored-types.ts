import type * as TypeUtils from "@typescript-eslint/type-utils";
import type { JSONSchema4 } from "@typescript-eslint/utils/json-schema";
import { createRequire } from "node:module";
import ts from "typescript";
import type { Claim } from "../../analysis/outside/claim.js";
import { outerTypesOf } from "../../checks/outer-types.js";
import { once } from "../../collections.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";

/** It takes longer to load than this whole plugin, and few configs list a type. */
// eslint-disable-next-line type-safety/no-unvalidated-cast -- a module has the types that it declares
const typeUtils = once(() => createRequire(import.meta.url)("@typescript-eslint/type-utils") as typeof TypeUtils);

const TEXT: JSONSchema4 = { type: "string" };

function specifier(from: string, more: Record<string, JSONSchema4> = {}, required: string[] = []): JSONSchema4 {
  const name: JSONSchema4 = { oneOf: [TEXT, { type: "array", items: TEXT, minItems: 1, uniqueItems: true }] };
  return {
    type: "object",
    additionalProperties: false,
    properties: { from: { type: "string", enum: [from] }, name, ...more },
    required: ["from", "name", ...required],
  };
}

/** The format that typescript-eslint's rules take. */
export const TYPE_SPECIFIERS: JSONSchema4 = {
  type: "array",
  items: {
    oneOf: [
      TEXT,
      specifier("file", { path: TEXT }),
      specifier("lib"),
      specifier("package", { package: TEXT }, ["package"]),
    ],
  },
};

/** Whether the claimed type is listed, also inside a list or beside `null`. */
export function isIgnored(
  { target, typeNode }: Claim,
  specifiers: TypeUtils.TypeOrValueSpecifier[],
  program: ts.Program,
): boolean {
  if (specifiers.length === 0) return false;
  const checker = program.getTypeChecker();
  const nodes = typeNode ? [typeNode, ...outerTypesOf(typeNode).map(({ inner }) => inner)] : [];
  const written = nodes.filter(ts.isTypeReferenceNode).map(({ typeName }) => referencedSymbol(typeName, checker));
  // The matcher asks a union for its members' names, and a type forgets an alias of a primitive or of an inferred type.
  const named = [...written, target.aliasSymbol].flatMap((symbol): ts.Type[] =>
    symbol ? [{ ...target, flags: ts.TypeFlags.Object, aliasSymbol: symbol, getSymbol: () => symbol }] : [],
  );
  return [target, checker.getNonNullableType(target), ...named].some((type) =>
    typeUtils().typeMatchesSomeSpecifier(type, specifiers, program),
  );
}
