import ts from "typescript";
import { afterTrailingComments, commentsIn, type Comment } from "../../edits/comments.js";
import { spanOf, type Edit } from "../../edits/edit.js";
import {
  indentAt,
  indented,
  indentOf,
  lineStart,
  styleOf,
  unindented,
  type FileStyle,
} from "../../edits/file-style.js";
import { semicolonAt } from "../../edits/semicolons.js";
import { findAll } from "../../syntax/walk.js";
import type { ObjectTypeNode } from "./candidates.js";
import { stateMembersOf, type Bag, type State } from "./states.js";
import { fieldMember, type VariantMember } from "./variants.js";

const LONGEST_UNION_LINE = 100;

/** Step four: replaces the type with its shared members and a union of one variant for each state. */
export function writeUnion(
  bag: Bag,
  tagIn: (state: State) => VariantMember | undefined,
  options: ts.CompilerOptions,
): Edit {
  const variants = bag.states.map((state) =>
    [tagIn(state), ...bag.fields.map((field) => fieldMember(field, state.modes.get(field), options))].filter(
      (member) => member !== undefined,
    ),
  );
  const moved = stateMembersOf(bag).map(({ node }) => node);
  return new UnionWriter(bag.candidate.node).write(variants, moved);
}

export function keywordOf(node: ObjectTypeNode): ts.Node | undefined {
  return node.getChildren().find(({ kind }) => kind === ts.SyntaxKind.InterfaceKeyword);
}

class UnionWriter {
  private readonly file: ts.SourceFile;
  private readonly style: FileStyle;
  private readonly separator: string;
  /** Each comment is written once: with its member, or else at the top. */
  private readonly unplaced: Set<Comment>;
  private readonly start: number;

  constructor(private readonly node: ObjectTypeNode) {
    this.file = node.getSourceFile();
    this.style = styleOf(this.file);
    this.separator = /[;,]$/.exec(node.members[0]?.getText() ?? "")?.[0] ?? "";
    this.start = (keywordOf(node) ?? node).getStart();
    this.unplaced = new Set(commentsIn(this.file, { start: this.start, end: node.end }));
  }

  write(variants: readonly VariantMember[][], moved: readonly ts.Node[]): Edit {
    const { node, file, style } = this;
    const head = ts.isInterfaceDeclaration(node) ? this.aliasHead(node) : { text: "", bases: [] };
    const wasOneLine = !node.getText().includes("\n");
    const members = node.members
      .filter((member) => !moved.includes(member))
      .map((origin) => ({ text: origin.getText().replace(/[;,]$/, ""), origin }));
    const shared = members.length > 0 ? this.objectLines(members, !wasOneLine) : [];
    const bodies = variants.map((variant) => this.objectLines(variant, false));
    const notes = [...this.unplaced].flatMap((comment) => this.linesOf(comment.text, comment.start));

    const isAliasBody = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node.parent);
    const { parent } = node;
    const isAnnotation = ts.isPropertySignature(parent) || (ts.isFunctionLike(parent) && parent.type === node);
    const bindsTighter =
      ts.isIntersectionTypeNode(parent) ||
      ts.isArrayTypeNode(parent) ||
      ts.isTypeOperatorNode(parent) ||
      ts.isIndexedAccessTypeNode(parent) ||
      ts.isUnionTypeNode(parent) ||
      ts.isOptionalTypeNode(parent);
    const prefix = [...head.bases, ...(shared.length > 0 ? [shared.join("\n")] : [])]
      .map((part) => `${part} & `)
      .join("");
    const flat = bodies.map((lines) => lines.join("\n")).join(" | ");
    const column = this.start - lineStart(file, this.start) + head.text.length;
    const fitsOneLine =
      wasOneLine &&
      notes.length === 0 &&
      !(prefix + flat).includes("\n") &&
      column + prefix.length + flat.length < LONGEST_UNION_LINE;
    const stacked = indented(
      [
        ...notes,
        ...bodies.flatMap(([first = "", ...rest]) => [`| ${first}`, ...rest.map((line) => this.underBar(line))]),
      ],
      style,
    ).join("\n");

    const hangs = !fitsOneLine && prefix === "" && !bindsTighter && (isAliasBody || isAnnotation);
    const isBracketed =
      prefix === "" &&
      (ts.isTypeReferenceNode(parent) || ts.isCallOrNewExpression(parent)) &&
      parent.typeArguments?.length === 1;
    let type: string;
    if (fitsOneLine) type = prefix !== "" || bindsTighter ? `${prefix}(${flat})` : flat;
    else if (hangs || isBracketed) type = `\n${stacked}${hangs ? "" : "\n"}`;
    else type = `${prefix}(\n${stacked}\n)`;
    if (prefix !== "" && bindsTighter && !ts.isIntersectionTypeNode(parent) && !ts.isUnionTypeNode(parent))
      type = `(${type})`;

    const isInterface = ts.isInterfaceDeclaration(node);
    const end = isInterface ? semicolonAt(file, node.end) : "";
    const text = (hangs ? head.text.trimEnd() : head.text) + type + end;
    const start = hangs && !isInterface ? file.text.slice(0, this.start).replace(/[ \t]+$/, "").length : this.start;
    return {
      file,
      start,
      end: node.end,
      text: text
        .replace(
          /\n(?=(.)?)/g,
          (_, next?: string) => style.newline + (next === undefined && !isBracketed ? "" : indentOf(node)),
        )
        .replaceAll("\0", style.newline),
    };
  }

  /** Prettier's layout: the lines of a variant stand two columns in, under its brace. */
  private underBar(line: string): string {
    return this.style.indent === "\t" ? line.replace(/^\}/, "  }") : `  ${line}`;
  }

  private aliasHead({ name, typeParameters, heritageClauses, members }: ts.InterfaceDeclaration): {
    text: string;
    bases: string[];
  } {
    const bases = heritageClauses?.flatMap(({ types }) => [...types]) ?? [];
    const parametersEnd = typeParameters
      ? this.file.text.lastIndexOf(">", heritageClauses?.pos ?? members.pos) + 1
      : name.end;
    const kept = [{ start: name.getStart(), end: parametersEnd }, ...bases.map(spanOf)];
    const [title = "", ...baseTexts] = kept.map((span) => {
      this.take(span.start, span.end);
      return this.linesOf(this.file.text.slice(span.start, span.end), span.start).join("\n");
    });
    return { text: `type ${title} = `, bases: baseTexts };
  }

  /** A comment with more code after it on its line leads up to that code. */
  private endOfOwnComments(position: number): number {
    const end = afterTrailingComments(this.file, position);
    return /^[ \t]*(\r?\n|\})/.test(this.file.text.slice(end, end + 80)) ? end : position;
  }

  private take(start: number, end: number): Comment[] {
    const taken = [...this.unplaced].filter((comment) => start <= comment.start && comment.end <= end);
    for (const comment of taken) this.unplaced.delete(comment);
    return taken;
  }

  private linesOf(text: string, from: number): string[] {
    return unindented(text, indentAt(this.file, from));
  }

  private objectLines(
    members: readonly (Omit<VariantMember, "origin"> & { readonly origin?: ts.TypeElement })[],
    staysOpen: boolean,
  ): string[] {
    const described = members.map(({ text, origin, literal }) => {
      if (!origin) return { above: [], lines: [text], beside: "" };
      // A comment on the previous member's line is that member's.
      const from = origin === this.node.members[0] ? origin.pos : this.endOfOwnComments(origin.pos);
      const above = this.take(from, origin.getStart()).flatMap((comment) => this.linesOf(comment.text, comment.start));
      for (const comment of commentsIn(this.file, spanOf(origin)))
        if (text.includes(comment.text)) this.unplaced.delete(comment);
      // In a tag that is written a value a line, the closing comment is about the last value.
      const hasValueComments = literal && origin.getText().includes("\n") && literal.end < literal.parent.end;
      const end = hasValueComments ? literal.end : origin.end;
      const beside = this.take(end, this.endOfOwnComments(end))
        .map((comment) => ` ${comment.text.replace(/\r?\n/g, "\0")}`)
        .join("");
      // Line breaks and spaces inside a template literal type are part of it.
      const hasTemplate = findAll(origin, (inner) => ts.isTemplateLiteralToken(inner)).some((token) =>
        token.getText().includes("\n"),
      );
      const gap =
        staysOpen &&
        origin !== members[0]?.origin &&
        /\n\s*\n/.test(this.file.text.slice(origin.pos, origin.getStart(this.file, true)))
          ? [""]
          : [];
      return {
        above: [...gap, ...above],
        lines: hasTemplate ? [text.replace(/\r?\n/g, "\0")] : this.linesOf(text, origin.getStart()),
        beside,
      };
    });
    const oneLine = `{ ${members.map(({ text }) => text).join(`${this.separator || ";"} `)} }`;
    const isPlain = described.every(
      ({ above, lines, beside }) => above.length === 0 && lines.length === 1 && beside === "",
    );
    if (isPlain && !staysOpen && oneLine.length < LONGEST_UNION_LINE) return [oneLine];
    const body = described.flatMap(({ above, lines, beside }) => [
      ...above,
      ...lines.slice(0, -1),
      `${lines.at(-1) ?? ""}${this.separator}${beside}`,
    ]);
    return ["{", ...indented(body, this.style), "}"];
  }
}
