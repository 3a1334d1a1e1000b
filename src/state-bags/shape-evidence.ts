import ts from "typescript";
import { keyText } from "../syntax/expressions.js";
import type { Candidate, Field } from "./candidates.js";

/** A type with more optional fields than this is a record of details, whatever two of them are called. */
const MOST_OTHER_FIELDS = 4;

/** The fields that hold the outcome. Beside an error, a single other field is the result whatever it is called. */
export function resultAndError({ fields }: Candidate): { result?: Field; error?: Field; isResultNamed: boolean } {
  const errors = fields.filter(({ role }) => role === "error");
  const error = errors.toSorted((a, b) => a.name.length - b.name.length)[0];
  const [named] = fields.filter(({ role }) => role === "result").toSorted((a, b) => a.name.length - b.name.length);
  const others = fields.filter(
    ({ role, name }) =>
      role === "other" && !/^(message|msg|reason|code|status|details?|warnings?|err(or)?[_A-Z].*)$/.test(name),
  );
  return {
    result: named ?? (error && others.length === 1 ? others[0] : undefined),
    error,
    isResultNamed: named !== undefined,
  };
}

/** Names alone are no evidence for the inline type of a parameter, or where even the status is optional. */
export function allowsShapeEvidence({ node, fields, name }: Candidate): boolean {
  const holder = name ? undefined : ts.findAncestor(node.parent, (ancestor) => !ts.isTypeNode(ancestor));
  const hasOptionalStatus = fields.some(
    (field) =>
      /^(status|state|success|ok)$/.test(keyText(field.node.name) ?? "") &&
      field.node.type.kind !== ts.SyntaxKind.NumberKeyword,
  );
  const isOptionsBag = holder !== undefined && (ts.isParameter(holder) || ts.isAssertionExpression(holder));
  return (
    !isOptionsBag && !hasOptionalStatus && fields.filter(({ role }) => role === "other").length <= MOST_OTHER_FIELDS
  );
}
