import { intersectionConstituents } from "ts-api-utils";
import ts from "typescript";

const PRIMITIVE: ts.TypeFlags =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.ESSymbolLike;

/** A type with a mark that exists only for the compiler: a primitive with properties, or an object with a brand key. */
export function isBrand(type: ts.Type, checker: ts.TypeChecker): boolean {
  const parts = intersectionConstituents(type);
  const objects = parts.filter((part) => part.flags & ts.TypeFlags.Object && !checker.isArrayLikeType(part));
  const properties = objects.flatMap((part) => part.getProperties());
  if (parts.some((part) => part.flags & PRIMITIVE)) return properties.length > 0;
  return properties.some(isBrandKey);
}

function isBrandKey({ name, escapedName }: ts.Symbol): boolean {
  const isSymbolKey =
    String(escapedName).startsWith("__@") &&
    !/^__@(iterator|asyncIterator|toStringTag|toPrimitive|match|matchAll|replace|search|split|species|hasInstance|unscopables|dispose|asyncDispose|metadata)@/.test(
      name,
    );
  return isSymbolKey || /^[_~$]+\w*(brand|nominal|opaque|phantom)/i.test(name);
}
