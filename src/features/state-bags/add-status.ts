import ts from "typescript";
import { commentsIn } from "../../edits/comments.js";
import { insert, replace, spanOf, type Edit } from "../../edits/edit.js";
import { indentOf, startsLine, styleOf } from "../../edits/file-style.js";
import { quoted } from "../../edits/literals.js";
import { freshName } from "../../edits/names.js";
import { hasModifier } from "../../syntax/declarations.js";
import { isAccess, isCondition, isNegation, isWritten, keyText, withParentheses } from "../../syntax/expressions.js";
import type { Builder } from "./builders.js";
import { readsOfMember } from "./readers.js";
import type { Bag, State } from "./states.js";
import type { VariantMember } from "./variants.js";
import { writeUnion } from "./write-union.js";

/**
 * Gives a bag without a real tag a `status`, in place of its progress flag, and updates the builders and readers in its file.
 * Nothing where one of them has no clear state, or is in another file.
 */
export function addStatusTag(bag: Bag, program: ts.Program): Edit[] | undefined {
  const { candidate, tag, fields, states } = bag;
  const file = candidate.node.getSourceFile();
  if (tag && (!tag.isProgressFlag || tag.node.parent !== candidate.node)) return undefined;
  const style = styleOf(file);
  const type = program.getTypeChecker().getTypeAtLocation(candidate.node);
  const key = freshName("status", (name) => type.getProperty(name) !== undefined, ["state", "kind"]);
  const statusOf = (state: State): string => quoted(statusName(state, bag), style);
  if (new Set(states.map(statusOf)).size < states.length) return undefined;

  const edits: Edit[] = [];
  for (const builder of bag.builders) {
    const [state, ...others] = states.filter(({ builders }) => builders.includes(builder));
    const isUnclear = fields.some(
      (field) =>
        builder.presence(field) === "carried" ||
        (builder.presence(field) === "maybe" && state?.modes.get(field) === "required"),
    );
    const edit =
      state && others.length === 0 && !isUnclear
        ? setStatus(builder, `${key}: ${statusOf(state)}`, tag?.name)
        : undefined;
    if (!edit) return undefined;
    edits.push(edit);
  }
  const tests = [
    ...(tag ? [{ name: tag.name, state: states[0], isFlag: true }] : []),
    ...fields.map((field) => {
      const [state, ...others] = states.filter(({ modes }) => modes.get(field) !== "absent");
      return {
        name: field.name,
        state: others.length === 0 && field.role === "error" ? state : undefined,
        isFlag: false,
      };
    }),
  ];
  for (const { name, state, isFlag } of tests) {
    for (const { parent: read } of readsOfMember(name, candidate, program)) {
      const isPlain = isAccess(read) && !isWritten(read);
      if (isFlag && !isPlain) return undefined;
      if (state && isPlain && (isFlag || (isCondition(read) && read.getSourceFile() === file)))
        edits.push(testStatus(read, key, statusOf(state)));
    }
  }
  const readonly = fields.every(({ node }) => hasModifier(node, ts.SyntaxKind.ReadonlyKeyword)) ? "readonly " : "";
  const statusIn = (state: State): VariantMember => ({
    text: `${readonly}${key}: ${statusOf(state)}`,
    origin: tag?.node,
  });
  const union = writeUnion(bag, statusIn, program.getCompilerOptions());
  return edits.every((edit) => edit.file === file) ? [union, ...edits] : undefined;
}

function statusName({ values, modes }: State, { fields }: Bag): string {
  if (values.some(({ outcome }) => outcome === "progress")) return "loading";
  const held =
    fields.find((field) => modes.get(field) === "required") ?? fields.find((field) => modes.get(field) === "optional");
  if (!held) return "idle";
  return held.role === "error" ? "error" : fields.some(({ role }) => role === "error") ? "success" : held.name;
}

function setStatus({ node }: Builder, property: string, flag: string | undefined): Edit | undefined {
  const file = node.getSourceFile();
  const existing = node.properties.find(({ name }) => flag !== undefined && keyText(name) === flag);
  if (existing) return commentsIn(file, spanOf(existing)).length === 0 ? replace(existing, property) : undefined;
  const [first] = node.properties;
  if (!first) return undefined;
  const gap = startsLine(file, first.getStart()) ? styleOf(file).newline + indentOf(first) : " ";
  return insert(file, node.properties.pos, `${gap}${property},`);
}

function testStatus(read: ts.PropertyAccessExpression | ts.ElementAccessExpression, key: string, status: string): Edit {
  const negation = withParentheses(read).parent;
  const whole = isNegation(negation) ? negation : read;
  const test = `${read.expression.getText()}${read.questionDotToken ? "?." : "."}${key} ${whole === read ? "===" : "!=="} ${status}`;
  const { parent } = whole;
  const bindsTighter =
    ts.isPrefixUnaryExpression(parent) ||
    isAccess(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    (ts.isBinaryExpression(parent) && !/^(&&|\|\||=)$/.test(parent.operatorToken.getText()));
  return replace(whole, bindsTighter ? `(${test})` : test);
}
