import ts from "typescript";
import { wordsOf } from "../../edits/names.js";
import { holderOf } from "../../syntax/type-nodes.js";
import { wordOf, type BagCandidate, type Field, type Tag, type TagValue } from "./candidates.js";
import { namesSeverity } from "./vocabulary.js";

/** A type with more optional fields than this is a record of details, whatever two of them are called. */
const MOST_OTHER_FIELDS = 4;

const REMARK = /^(message|msg|reason|code|status|details?|warnings?)$/;

export type OutcomeFields = Partial<Record<"result" | "error", Field>>;

/** The fields that hold the outcome. Beside an error, a single other field is the result whatever it is called. */
export function resultAndError({ fields }: BagCandidate): OutcomeFields {
  const shortest = (role: Field["role"]): Field | undefined =>
    fields.filter((field) => field.role === role).sort((a, b) => a.name.length - b.name.length)[0];
  const error = shortest("error") ?? shortest("errorDetail");
  const others = fields.filter(
    ({ role, name, node }) => role === "other" && !REMARK.test(name) && node.type.kind !== ts.SyntaxKind.BooleanKeyword,
  );
  return { result: shortest("result") ?? (error && others.length === 1 ? others[0] : undefined), error };
}

export function hasMessageField({ fields }: BagCandidate): boolean {
  return fields.some(({ name }) => /^(message|msg|reason)$/.test(name));
}

/**
 * Names alone are no evidence in a form field, or where even the status is optional. In a long list of optional fields they
 * count only where readers agree.
 */
export function allowsShapeEvidence(
  { fields, node: { members }, name: typeName, isSettings }: BagCandidate,
  isRead = false,
): boolean {
  const isControl =
    /(Field|Control)(State)?$/.test(typeName?.text ?? "") ||
    members.some(({ name }) => /^(label|placeholder|onChange)$/.test(name?.getText() ?? ""));
  if (isSettings) return false;
  if (isControl && fields.some(({ name }) => name === "value")) return false;
  const hasOptionalStatus = fields.some(
    ({ name, node }) => /^(status|state|success|ok)$/.test(name) && node.type.kind !== ts.SyntaxKind.NumberKeyword,
  );
  return !hasOptionalStatus && (isRead || fields.filter(({ role }) => role === "other").length <= MOST_OTHER_FIELDS);
}

/** The inline type of a parameter or cast lists what the code may look at, so its shape needs builders to back it. */
export function isParameterType({ node, name }: BagCandidate): boolean {
  const holder = name ? undefined : holderOf(node);
  return holder !== undefined && (ts.isParameter(holder) || ts.isAssertionExpression(holder));
}

/** Whether the tag tells success from failure. A list of error codes or of severities does not. */
export function tellsOutcome({ values }: Tag): boolean {
  const count = (outcome: TagValue["outcome"]): number => values.filter((value) => value.outcome === outcome).length;
  const isEitherOr = values.length === 2 && !values.some(({ unit }) => namesSeverity(wordOf(unit)));
  return count("failure") > 0 && (isEitherOr ? count("failure") === 1 : count("success") + count("progress") > 0);
}

/** The one value that the field is named after, as `imageUrl` is after `"image"`. */
export function namesakeOf(field: Field, { values }: Tag): TagValue | undefined {
  const stems = (text: string): string[] =>
    wordsOf(text)
      .filter(({ length }) => length > 2)
      .map((word) => word.replace(/s$/, ""));
  const own = stems(field.name);
  const [match, ...others] = values.filter(({ unit }) =>
    stems(unit.member?.name ?? (unit.kind === "literal" && typeof unit.value === "string" ? unit.value : "")).some(
      (stem) => own.includes(stem),
    ),
  );
  return others.length === 0 ? match : undefined;
}

/** Whether the field's comment quotes the value, as in "required if the policy is `allow`". */
export function isDocumentedFor({ node }: Field, { unit }: TagValue): boolean {
  const comment = node.getSourceFile().text.slice(node.pos, node.getStart());
  const word = unit.kind === "literal" && typeof unit.value === "string" ? unit.value : undefined;
  return word !== undefined && ["`", '"', "'"].some((quote) => comment.includes(quote + word + quote));
}
