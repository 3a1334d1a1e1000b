import { indented, type FileStyle } from "../edits/file-style.js";
import { escapeInTemplate, isIdentifierName, literalText, quoted } from "../edits/literals.js";
import type { Namer } from "./helpers.js";
import { blockLines, ifLines } from "./lines.js";
import {
  admitsUndefined,
  expectation,
  alternativesOf,
  nameOfShape,
  type CollectionShape,
  type FieldShape,
  type ObjectShape,
  type Shape,
  type TupleShape,
  type UnionShape,
} from "./shape.js";
import { acceptsAnything, isFlat, testFor, type ShapeTest } from "./tests.js";
import { findTag } from "./variants.js";

export interface Callee {
  readonly name: string;
  /** Whether it takes a third argument that remembers visited values. */
  readonly takesSeen: boolean;
}

export interface BodyContext extends Namer {
  readonly style: FileStyle;
  readonly needsBrackets: boolean;
  /** The function that checks the shape. `hint` names it if the shape has no name. */
  calleeFor(shape: Shape, hint: string): Callee;
}

/** A value under test: the code that reads it, the code for its path, and a word for it. */
interface Target {
  readonly value: string;
  readonly path: string;
  readonly hint: string;
}

/** Writes the statements of one function, whose parameters are `value` and `path`. */
export class BodyWriter {
  private readonly style: FileStyle;
  private readonly self: Target;

  constructor(
    private readonly context: BodyContext,
    label: string,
  ) {
    this.style = context.style;
    this.self = { value: "value", path: "path", hint: label };
  }

  body(shape: Shape): string[] {
    if (isFlat(shape) || isInline(shape)) return this.check(shape, this.self);
    if (shape.kind === "object") return [...this.requireRecord(shape), ...this.members(shape)];
    if (shape.kind === "tuple") return this.tuple(shape);
    if (shape.kind === "collection") return this.setOrMap(shape);
    return shape.kind === "union" ? this.union(shape) : [];
  }

  private check(shape: Shape, target: Target): string[] {
    if (acceptsAnything(shape)) return [];
    if (shape.kind === "union" && shape.members.length === 0) return [this.fail(target.path, shape)];
    if (isFlat(shape)) return ifLines(this.test(shape, target).fails, [this.fail(target.path, shape)], this.style);
    const isRecursiveAlias = target !== this.self && nameOfShape(shape) !== undefined;
    if (!isInline(shape) || isRecursiveAlias) return [this.call(shape, target)];
    const { flat, deep } = split(shape);
    const [only = shape] = deep;
    if (flat)
      return ifLines(
        this.test(flat, target).fails,
        this.check(only, { ...target, hint: target.hint.replace(/(OrNull|OrUndefined)+$/, "") }),
        this.style,
      );
    const each = (helper: "checkArray" | "checkRecord" | "checkNumberKeys", item: Shape | undefined): string[] =>
      item
        ? [
            this.statement(
              `${this.context.helper(helper)}(${target.value}, ${target.path}, ${this.callback(item, `${target.hint} item`)})`,
            ),
          ]
        : [];
    if (shape.kind === "collection") return each("checkArray", shape.parts[0]);
    const indexes = shape.kind === "object" ? shape.indexes.filter((index) => !acceptsAnything(index.shape)) : [];
    return indexes.flatMap((index) => each(index.keys === "string" ? "checkRecord" : "checkNumberKeys", index.shape));
  }

  private requireRecord(expected: Shape): string[] {
    return ifLines(`!${this.context.helper("isRecord")}(value)`, [this.fail("path", expected)], this.style);
  }

  private members(shape: ObjectShape, knownKeys: readonly string[] = []): string[] {
    const fields = shape.fields.filter(({ key }) => !knownKeys.includes(key)).flatMap((field) => this.field(field));
    const rest: Shape = { kind: "object", fields: [], indexes: shape.indexes };
    return isFlat(rest) ? fields : [...fields, ...this.check(rest, this.self)];
  }

  private field({ key, optional, shape }: FieldShape): string[] {
    // It may hold `undefined`, which JSON leaves out, so even its key may be missing.
    if (acceptsAnything(shape)) return [];
    const target = this.fieldTarget(key);
    const name = quoted(key, this.style);
    const isPresent = key in Object.prototype ? `${this.context.helper("hasOwn")}(value, ${name})` : `${name} in value`;
    if (optional)
      return admitsUndefined(shape)
        ? this.check(shape, target)
        : ifLines(isPresent, this.check(shape, target), this.style);
    const presence = admitsUndefined(shape)
      ? ifLines(`!(${isPresent})`, [this.fail(target.path, shape)], this.style)
      : [];
    return [...presence, ...this.check(shape, target)];
  }

  private fieldTarget(key: string): Target {
    const name = quoted(key, this.style);
    const isPlain = isIdentifierName(key);
    const read = isPlain && !this.context.needsBrackets ? `value.${key}` : `value[${name}]`;
    return {
      // Every object inherits `constructor` and the like, which are no data.
      value: key in Object.prototype ? `${this.context.helper("ownField")}(value, ${name})` : read,
      path: `\`\${path}${escapeInTemplate(isPlain ? `.${key}` : `[${name}]`)}\``,
      hint: key,
    };
  }

  private tuple({ items }: TupleShape): string[] {
    const required = items.filter(({ place }) => place === "required").length;
    const restAt = items.findIndex(({ place }) => place === "rest");
    const [least, most] = [String(required), String(items.length)];
    const limits =
      restAt < 0 && required === items.length
        ? [`value.length !== ${most}`]
        : [...(required > 0 ? [`value.length < ${least}`] : []), ...(restAt < 0 ? [`value.length > ${most}`] : [])];
    const count = restAt >= 0 ? `${least} or more` : least === most ? most : `${least} to ${most}`;
    const isWrong = [`!${this.context.global("Array")}.isArray(value)`, ...limits].join(" || ");
    const at = (index: string, hint: string): Target => ({
      value: `value[${index}]`,
      path: `\`\${path}[${/^\d+$/.test(index) ? index : `\${${this.context.global("String")}(${index})}`}]\``,
      hint: `${this.self.hint} ${hint}`,
    });
    const checks = items.flatMap(({ place, shape }, index) => {
      const behind = items.length - index;
      if (place === "rest") {
        const end = behind > 1 ? `value.length - ${String(behind - 1)}` : "value.length";
        const body = this.check(shape, at("index", "rest"));
        return body.length > 0
          ? blockLines(`for (let index = ${String(index)}; index < ${end}; index++)`, body, this.style)
          : [];
      }
      const lines = this.check(
        shape,
        at(restAt >= 0 && index > restAt ? `value.length - ${String(behind)}` : String(index), "item"),
      );
      return place === "optional" && !admitsUndefined(shape)
        ? ifLines(`value.length > ${String(index)}`, lines, this.style)
        : lines;
    });
    return [...ifLines(isWrong, [this.fail("path", `array of length ${count}`)], this.style), ...checks];
  }

  private setOrMap(shape: CollectionShape): string[] {
    const names = shape.className === "Map" ? ["key", "item"] : ["item"];
    const checks = shape.parts.map((part, index) => {
      const name = names[index] ?? "item";
      return this.check(part, { value: name, path: `\`\${path}[${name}]\``, hint: `${this.self.hint} ${name}` });
    });
    const used = names.map((name, index) => `${checks[index]?.length ? "" : "_"}${name}: unknown`).reverse();
    const parameters = used.at(-1)?.startsWith("_") ? used.slice(0, -1) : used;
    return [
      ...ifLines(this.test(shape, this.self).fails, [this.fail("path", shape)], this.style),
      `value.forEach((${parameters.join(", ")}) => {`,
      ...indented(checks.flat(), this.style),
      this.statement("})"),
    ];
  }

  /** Picks the member by what the value is, and then by its tag, so that an error names the real fault. */
  private union(shape: UnionShape): string[] {
    const { flat, deep } = split(shape);
    const stop = this.statement("return");
    const accepted = flat ? ifLines(this.test(flat, this.self).passes, [stop], this.style) : [];
    const objects = deep.filter((member) => member.kind === "object");
    const lists = deep.filter(
      (member) => member.kind === "tuple" || (member.kind === "collection" && member.className === "Array"),
    );
    if (objects.length === 0 || objects.length + lists.length < deep.length) return [...accepted, ...this.anyOf(deep)];
    const isList = `${this.context.global("Array")}.isArray(value)`;
    const listed = lists.length > 0 ? ifLines(isList, [...this.anyOf(lists), stop], this.style) : [];
    return [...accepted, ...listed, ...this.requireRecord(shape), ...this.variants(objects, [])];
  }

  private variants(objects: readonly ObjectShape[], knownKeys: readonly string[]): string[] {
    const [first] = objects;
    if (first && objects.length === 1 && first.name === undefined) return this.members(first, knownKeys);
    const tag = objects.length > 1 ? findTag(objects) : undefined;
    if (!tag) return this.anyOf(objects);
    const target = this.fieldTarget(tag.key);
    const cases = tag.branches.flatMap(({ values, variants }) => [
      ...values.map((value) => `case ${literalText(value, this.style)}:`),
      // A missing key also reads as `undefined`, so that tag is checked again.
      ...indented(
        [
          ...this.variants(variants, values.includes(undefined) ? knownKeys : [...knownKeys, tag.key]),
          this.statement("break"),
        ],
        this.style,
      ),
    ]);
    const members = tag.branches.flatMap(({ values }) => values.map((value): Shape => ({ kind: "literal", value })));
    const otherwise = ["default:", ...indented([this.fail(target.path, { kind: "union", members })], this.style)];
    return blockLines(`switch (${target.value})`, [...cases, ...otherwise], this.style);
  }

  private anyOf(shapes: readonly Shape[]): string[] {
    const [first] = shapes;
    if (first && shapes.length === 1) return this.check(first, { ...this.self });
    // A failed attempt must leave no trace in `seen`.
    const checks = shapes.map((shape) => {
      const hint = `${this.self.hint} ${shape.kind === "object" ? `with ${shape.fields[0]?.key ?? "keys"}` : "list"}`;
      return this.callback(shape, hint, `new ${this.context.global("Map")}(seen)`);
    });
    const expected = [...new Set(shapes.map(summary))].join(" | ");
    return [
      this.statement(
        `${this.context.helper("checkAnyOf")}(value, path, ${quoted(expected, this.style)}, [${checks.join(", ")}])`,
      ),
    ];
  }

  private call(shape: Shape, { value, path, hint }: Target): string {
    const { name, takesSeen } = this.context.calleeFor(shape, hint);
    return this.statement(`${name}(${value}, ${path}${takesSeen ? ", seen" : ""})`);
  }

  private callback(shape: Shape, hint: string, seen = "seen"): string {
    const { name, takesSeen } = this.context.calleeFor(shape, hint);
    return takesSeen ? `(inner, at) => { ${this.statement(`${name}(inner, at, ${seen})`)} }` : name;
  }

  private test(shape: Shape, { value }: Target): ShapeTest {
    return testFor(shape, value, this.context, this.style);
  }

  private fail(path: string, expected: Shape | string): string {
    const text = typeof expected === "string" ? expected : expectation(expected).replace(/ \| undefined$/, "");
    return this.statement(`${this.context.helper("fail")}(${path}, ${quoted(text, this.style)})`);
  }

  private statement(code: string): string {
    return code + this.style.semicolon;
  }
}

function split(shape: Shape): { flat: Shape | undefined; deep: Shape[] } {
  const members = alternativesOf(shape).filter(isFlat);
  return {
    flat: members.length > 0 ? { kind: "union", members } : undefined,
    deep: alternativesOf(shape).filter((member) => !isFlat(member)),
  };
}

/** Whether a line or two can check the shape in place, given functions for its parts. */
function isInline(shape: Shape): boolean {
  if (shape.kind === "union") return split(shape).deep.length === 1;
  return shape.kind === "object"
    ? shape.fields.length === 0
    : shape.kind === "collection" && shape.className === "Array";
}

function summary(shape: Shape): string {
  const keys = shape.kind === "object" ? shape.fields.slice(0, 3).map(({ key }) => key) : [];
  return nameOfShape(shape) ?? (keys.length > 0 ? `{ ${keys.join(", ")} }` : expectation(shape));
}
