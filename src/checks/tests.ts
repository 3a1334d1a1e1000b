import type { FileStyle } from "../edits/file-style.js";
import { escapeText, literalText, quoted } from "../edits/literals.js";
import type { Namer } from "./helpers.js";
import { alternativesOf, type Shape, type TemplateShape } from "./shape.js";

/** A condition, both ways round. `passes` can stand in an `||`, and `fails` in an `&&`. */
export interface ShapeTest {
  readonly passes: string;
  readonly fails: string;
}

/** Whether one expression can test the shape. An error in it then has no deeper path to name. */
export function isFlat(shape: Shape): boolean {
  if (shape.kind === "union") return shape.members.every(isFlat);
  if (shape.kind === "collection") return shape.parts.every(acceptsAnything);
  if (shape.kind === "object")
    return shape.fields.length === 0 && shape.indexes.every((index) => acceptsAnything(index.shape));
  return shape.kind !== "tuple";
}

const MOST_COMPARISONS = 3;

export function testFor(shape: Shape, value: string, namer: Namer, style: FileStyle): ShapeTest {
  const call = (text: string): ShapeTest => ({ passes: text, fails: `!${text}` });
  const compare = (left: string, right: string): ShapeTest => ({
    passes: `${left} === ${right}`,
    fails: `${left} !== ${right}`,
  });
  const isInstance = (name: string): ShapeTest => call(`${namer.helper("isBuiltIn")}(${value}, ${namer.global(name)})`);
  switch (shape.kind) {
    case "present":
      return {
        passes: `(${value} !== undefined && ${value} !== null)`,
        fails: `(${value} === undefined || ${value} === null)`,
      };
    case "nonPrimitive":
      return compare(`${namer.global("Object")}(${value})`, value);
    case "primitive":
      return compare(`typeof ${value}`, quoted(shape.type, style));
    case "literal":
      return compare(value, literalText(shape.value, style));
    case "instance":
      return isInstance(shape.className);
    case "template":
      return call(`${namer.helper("matchesTemplate")}(${value}, ${patternFor(shape)})`);
    case "collection":
      return shape.className === "Array"
        ? call(`${namer.global("Array")}.isArray(${value})`)
        : isInstance(shape.className);
    case "object":
      return call(`${namer.helper("isRecord")}(${value})`);
    case "union": {
      const isListed = (member: Shape): boolean =>
        member.kind === "literal" && member.value !== undefined && member.value !== null;
      const listed = shape.members.filter(isListed).length > MOST_COMPARISONS ? shape.members.filter(isListed) : [];
      const values = listed.flatMap((member) => (member.kind === "literal" ? [literalText(member.value, style)] : []));
      const tests = [
        ...withoutCovered(shape.members.filter((member) => !listed.includes(member))).map((member) =>
          testFor(member, value, namer, style),
        ),
        ...(values.length > 0 ? [call(`${namer.helper("isOneOf")}(${value}, [${values.join(", ")}])`)] : []),
      ];
      return {
        passes: tests.map(({ passes }) => passes).join(" || ") || "false",
        fails: tests.map(({ fails }) => fails).join(" && ") || "true",
      };
    }
    case "anything":
    case "tuple":
      throw new Error(`A ${shape.kind} shape has no single test.`);
    default:
      return shape satisfies never;
  }
}

/** Drops tests that an earlier one has made pointless, which linters would flag. Absent values come first, as people write it. */
function withoutCovered(members: readonly Shape[]): Shape[] {
  const isAbsent = (member: Shape): boolean =>
    member.kind === "literal" && (member.value === undefined || member.value === null);
  const present = members.find(({ kind }) => kind === "present");
  const isCovered = (member: Shape): boolean =>
    member.kind === "literal" &&
    members.some((other) => other.kind === "primitive" && other.type === typeof member.value);
  return [
    ...members.filter(isAbsent).reverse(),
    ...(present ? [present] : members.filter((member) => !isAbsent(member) && !isCovered(member))),
  ];
}

/** `unknown` in effect: `{} | null | undefined`. */
export function acceptsAnything(shape: Shape): boolean {
  const members = alternativesOf(shape);
  const has = (value: null | undefined): boolean =>
    members.some((member) => member.kind === "literal" && member.value === value);
  return shape.kind === "anything" || (members.some(({ kind }) => kind === "present") && has(null) && has(undefined));
}

/** As the compiler matches it: a hole ends at the first place where the next text fits, or after one character if there is none. */
function patternFor({ texts, holes }: TemplateShape): string {
  const plain = (text: string): string => escapeText(text).replace(/[$()*+./?[\]^{|}]/g, "\\$&");
  const parts = holes.map((hole, index) => {
    const next = texts[index + 1] ?? "";
    const body = next === "" && index < holes.length - 1 ? "[^]" : "[^]*?";
    return (hole === "number" ? `(${body})` : body) + plain(next);
  });
  return `/^${plain(texts[0] ?? "")}${parts.join("")}$/`;
}
