import {
  intersectionConstituents,
  isObjectType,
  isTemplateLiteralType,
  isTupleTypeReference,
  unionConstituents,
} from "ts-api-utils";
import ts from "typescript";
import { isFlagsEnum } from "../analysis/flags.js";
import { compareText, uniqueBy } from "../collections.js";
import { isBrand } from "../syntax/types/brands.js";
import { isAnyOrUnknown, isCallable, isOptional, isUnresolved, typeArgumentsOf } from "../syntax/types/questions.js";
import { isFromDefaultLibrary, isStrictFlagOn } from "../syntax/types/symbols.js";
import { enumOfMember, inDeclaredOrder, unitOf } from "../syntax/types/units.js";
import { declaringSymbol, holderBehind } from "./declared-by.js";
import {
  alternativesOf,
  type CollectionShape,
  type FieldShape,
  type ObjectShape,
  type PrimitiveName,
  type Shape,
  type TupleShape,
  type UnionShape,
} from "./shape.js";

export type Description =
  | { readonly kind: "shape"; readonly shape: Shape; readonly properties: readonly ts.Symbol[] }
  | { readonly kind: "uncheckable"; readonly cause: string; readonly declaration: ts.Node | undefined };

const MOST_PROPERTIES = 100;
const MOST_LITERALS = 500;
const DEEPEST_NESTING = 40;
const MOST_TYPES = 2000;

export const UNRESOLVED = "the type is unresolved";

const PRIMITIVE_NAMES: readonly (readonly [ts.TypeFlags, PrimitiveName])[] = [
  [ts.TypeFlags.String, "string"],
  [ts.TypeFlags.Number, "number"],
  [ts.TypeFlags.BigInt, "bigint"],
  [ts.TypeFlags.ESSymbol, "symbol"],
];

/** Classes that exist in every runtime, and that nobody imitates with a plain object. */
const BUILT_IN_CLASS =
  /^(Date|RegExp|URL|URLSearchParams|ArrayBuffer|DataView|(Big)?(Uint|Int|Float)\d+(Clamped)?Array)$/;

export function adviceFor(cause: string): string {
  return cause === UNRESOLVED
    ? "Correct the type."
    : "Give the type a name, and a schema or an `isName` guard, which `--fix` then uses.";
}

class Uncheckable extends Error {}

/** The first step of writing a check: from a type to its shape. */
export function describeType(type: ts.Type, program: ts.Program): Description {
  const describer = new Describer(program);
  try {
    return { kind: "shape", shape: describer.describe(type), properties: describer.described };
  } catch (error) {
    if (!(error instanceof Uncheckable)) throw error;
    return { kind: "uncheckable", cause: error.message, declaration: describer.property?.declarations?.[0] };
  }
}

class Describer {
  /** The property that is being described, for the place of a refusal. */
  property: ts.Symbol | undefined;
  readonly described: ts.Symbol[] = [];
  private readonly checker: ts.TypeChecker;
  private readonly options: ts.CompilerOptions;
  private readonly known = new Map<ts.Type, Shape>();
  private properties = 0;
  private depth = 0;

  constructor(private readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
    this.options = program.getCompilerOptions();
  }

  describe(type: ts.Type): Shape {
    if (isUnresolved(type)) throw new Uncheckable(UNRESOLVED);
    if (isAnyOrUnknown(type)) return { kind: "anything" };
    if (++this.depth > DEEPEST_NESTING || this.known.size > MOST_TYPES)
      throw new Uncheckable("the type nests too deeply");
    const members = this.describeMembers(type);
    this.depth--;
    // Without strictNullChecks, both are values of every type.
    if (!isStrictFlagOn(this.options, "strictNullChecks")) members.push(literal(null), literal(undefined));
    const present = this.checker.getNonNullableType(type);
    const holder = holderBehind(present, members, this.property, this.checker);
    return unionOf(members, {
      name: nameOfType(present),
      symbol: declaringSymbol(present, this.property, this.checker),
      holder,
    });
  }

  private describeMembers(type: ts.Type): Shape[] {
    const parts = unionConstituents(type).filter((part) => !(part.flags & ts.TypeFlags.Never));
    if (parts.length > MOST_LITERALS) throw new Uncheckable(`the type has more than ${String(MOST_LITERALS)} members`);
    if (parts.some((part) => isBrand(part, this.checker))) throw new Uncheckable("the type holds a brand");
    const units = inDeclaredOrder(
      parts.flatMap((part) => unitOf(part, this.checker) ?? []),
      type,
      this.checker,
      this.property?.declarations?.[0],
    );
    const values = units.map((unit) => {
      if (unit.kind === "named") throw new Uncheckable("the type holds a value that has no literal");
      const owner = unit.member && enumOfMember(unit.member);
      if (owner && isFlagsEnum(owner, this.program)) throw new Uncheckable("the type holds an enum of flags");
      return unit.value;
    });
    const isBoolean = values.includes(true) && values.includes(false);
    const others = parts.filter((part) => !unitOf(part, this.checker) && !isCoveredByBytes(part, parts));
    // The checker's order depends on what it has seen before.
    const position = (part: ts.Type): number => (part.aliasSymbol ?? part.getSymbol())?.declarations?.[0]?.pos ?? 0;
    others.sort(
      (a, b) => position(a) - position(b) || compareText(this.checker.typeToString(a), this.checker.typeToString(b)),
    );
    return [
      ...others.map((part) => this.known.get(part) ?? this.describeOne(part)),
      ...(isBoolean ? [{ kind: "primitive", type: "boolean" } as const] : []),
      ...values.filter((value) => !isBoolean || typeof value !== "boolean").map(literal),
    ];
  }

  private describeOne(type: ts.Type): Shape {
    const parts = intersectionConstituents(type);
    if (parts.some((part) => part.flags & (ts.TypeFlags.InstantiableNonPrimitive | ts.TypeFlags.Index))) {
      throw new Uncheckable("the type holds a type parameter");
    }
    const primitive = PRIMITIVE_NAMES.find(([flags]) => parts.some((part) => part.flags & flags));
    if (primitive) return { kind: "primitive", type: primitive[1] };
    if (type.flags & ts.TypeFlags.Void) return literal(undefined);
    if (type.flags & ts.TypeFlags.NonPrimitive) return { kind: "nonPrimitive" };
    if (isTemplateLiteralType(type)) return { kind: "template", texts: type.texts, holes: type.types.map(holeOf) };
    if (!parts.every((part) => part.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive))) {
      throw new Uncheckable("the type holds a string pattern without a run-time test");
    }
    if (isCallable(type)) throw new Uncheckable("the type holds a function");
    if (isTupleTypeReference(type)) return this.describeTuple(type);
    const symbol = type.getSymbol();
    const builtIn = symbol && (isFromDefaultLibrary(symbol, this.program) || isNodeUrl(symbol)) ? symbol.name : "";
    if (BUILT_IN_CLASS.test(builtIn)) return { kind: "instance", className: builtIn };
    if (builtIn === "Array" || builtIn === "ReadonlyArray") return this.describeCollection(type, "Array");
    if (builtIn === "Map" || builtIn === "Set") return this.describeCollection(type, builtIn);
    if (builtIn === "Object") return { kind: "present" };
    return this.describeObject(type);
  }

  private remember<Described extends Shape>(type: ts.Type, shape: Described): Described {
    this.known.set(type, shape);
    return shape;
  }

  private describeCollection(type: ts.Type, className: CollectionShape["className"]): Shape {
    const shape = this.remember<CollectionShape>(type, {
      kind: "collection",
      name: type.aliasSymbol?.name,
      className,
      isReadonly: type.getSymbol()?.name === "ReadonlyArray",
      parts: [],
    });
    shape.parts.push(...typeArgumentsOf(type, this.checker).map((argument) => this.describe(argument)));
    return shape;
  }

  private describeTuple(type: ts.TupleTypeReference): Shape {
    const shape = this.remember<TupleShape>(type, { kind: "tuple", name: type.aliasSymbol?.name, items: [] });
    const items = this.checker.getTypeArguments(type);
    type.target.elementFlags.forEach((flags, index) => {
      const item = items[index];
      if (!item || flags & ts.ElementFlags.Variadic) throw new Uncheckable("the type holds a type parameter");
      this.countProperties(1);
      const place = flags & ts.ElementFlags.Rest ? "rest" : flags & ts.ElementFlags.Optional ? "optional" : "required";
      shape.items.push({ place, shape: place === "optional" ? this.describeOptional(item) : this.describe(item) });
    });
    return shape;
  }

  private describeObject(type: ts.Type): Shape {
    const properties = type.getProperties();
    const indexes = this.checker.getIndexInfosOfType(type);
    const parts = intersectionConstituents(type);
    if (properties.length === 0 && indexes.length === 0) {
      const isGenericMap = parts.some(
        (part) =>
          isObjectType(part) &&
          part.objectFlags & ts.ObjectFlags.Mapped &&
          part.aliasTypeArguments?.some((argument) => argument.flags & ts.TypeFlags.Instantiable),
      );
      if (isGenericMap) throw new Uncheckable("the type holds a type parameter");
      return { kind: parts.some((part) => part.flags & ts.TypeFlags.NonPrimitive) ? "nonPrimitive" : "present" };
    }
    const shape = this.remember<ObjectShape>(type, {
      kind: "object",
      name: nameOfType(type),
      symbol: declaringSymbol(type, this.property, this.checker),
      fields: [],
      indexes: [],
    });
    const outer = this.property;
    const method = properties.find(({ flags }) => flags & ts.SymbolFlags.Method);
    if (method) throw new Uncheckable("the type holds a function");
    // Arrays and strings are its usual values, and the check of an object takes neither.
    if (properties.length === 1 && properties[0]?.name === "length")
      throw new Uncheckable("the type holds an array-like");
    this.countProperties(properties.length);
    // The keys of `Record<"a" | "b", T>` have no declaration, and come in the checker's order.
    const ordered = properties.some(({ declarations }) => declarations?.length)
      ? properties
      : properties.toSorted((a, b) => compareText(a.name, b.name));
    for (const property of ordered) shape.fields.push(this.describeField(property));
    this.property = outer;
    for (const { keyType, type: value } of indexes) {
      const keys =
        keyType.flags & ts.TypeFlags.String ? "string" : keyType.flags & ts.TypeFlags.Number ? "number" : undefined;
      if (!keys) throw new Uncheckable("the type holds an index signature on a pattern, brand or symbol");
      const contradicts = (property: ts.Symbol): boolean =>
        !this.checker.isTypeAssignableTo(
          this.checker.getNonNullableType(this.checker.getTypeOfSymbol(property)),
          value,
        );
      if (keys === "string" && properties.some(contradicts))
        throw new Uncheckable("the type has a field that its index signature forbids");
      shape.indexes.push({ keys, shape: this.describe(value) });
    }
    return shape;
  }

  private describeField(property: ts.Symbol): FieldShape {
    this.property = property;
    this.described.push(property);
    const isHidden = (node: ts.Declaration): boolean =>
      (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
    if (
      property.name.startsWith("#") &&
      property.flags & ts.SymbolFlags.ClassMember &&
      property.declarations?.some(ts.isClassElement)
    ) {
      throw new Uncheckable("the type holds a class with private members");
    }
    if (property.declarations?.some(isHidden)) throw new Uncheckable("the type holds a class with private members");
    if (String(property.escapedName).startsWith("__@")) throw new Uncheckable("the type holds a symbol key");
    // Reading the field would run code.
    if (property.declarations?.some((node) => ts.isGetAccessorDeclaration(node) && node.body))
      throw new Uncheckable("the type holds a getter");
    const type = this.checker.getTypeOfSymbol(property);
    const optional = isOptional(property);
    return { key: property.name, optional, shape: optional ? this.describeOptional(type) : this.describe(type) };
  }

  private describeOptional(type: ts.Type): Shape {
    const shape = this.describe(type);
    if (!this.options.exactOptionalPropertyTypes || shape.kind === "anything") return shape;
    // Under this option the checker marks "missing" with an `undefined` of its own, which the real one replaces.
    const isDeclared = unionConstituents(type).includes(this.checker.getUndefinedType());
    return isDeclared
      ? shape
      : unionOf(
          alternativesOf(shape).filter((member) => member.kind !== "literal" || member.value !== undefined),
          shape.kind === "union" ? shape : {},
        );
  }

  private countProperties(count: number): void {
    this.properties += count;
    if (this.properties > MOST_PROPERTIES)
      throw new Uncheckable(`the type has more than ${String(MOST_PROPERTIES)} properties`);
  }
}

/** Without the DOM's declarations, these come from Node's. */
function isNodeUrl({ name, declarations }: ts.Symbol): boolean {
  return (
    name.startsWith("URL") &&
    declarations?.some((node) => node.getSourceFile().fileName.includes("/@types/node/")) === true
  );
}

/** A `Buffer` is a `Uint8Array`, and the two often stand in one union. */
function isCoveredByBytes(part: ts.Type, parts: readonly ts.Type[]): boolean {
  return part.getSymbol()?.name === "Buffer" && parts.some((other) => other.getSymbol()?.name === "Uint8Array");
}

function literal(value: Extract<Shape, { kind: "literal" }>["value"]): Shape {
  return { kind: "literal", value };
}

function unionOf(shapes: readonly Shape[], { name, symbol, holder }: Partial<UnionShape>): Shape {
  const members = uniqueBy(shapes, (shape) => (shape.kind === "literal" ? shape.value : shape));
  return members.length === 1 && members[0] ? members[0] : { kind: "union", name, symbol, holder, members };
}

function holeOf(type: ts.Type): "string" | "number" {
  if (type.flags & (ts.TypeFlags.String | ts.TypeFlags.Any)) return "string";
  if (type.flags & ts.TypeFlags.Number) return "number";
  throw new Uncheckable("the type holds a string pattern without a run-time test");
}

const UTILITY_TYPES = new Set(["Record", "Partial", "Required", "Readonly", "Pick", "Omit"]);

function nameOfType(type: ts.Type): string | undefined {
  const name = type.aliasSymbol?.name ?? type.getSymbol()?.name;
  return name === undefined || name.startsWith("__") || UTILITY_TYPES.has(name) ? undefined : name;
}
