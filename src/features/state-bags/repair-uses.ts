import ts from "typescript";
import { uniqueBy } from "../../collections.js";
import { afterTrailingComments, commentsIn } from "../../edits/comments.js";
import { editKey, insert, insertAfter, replace, type Edit } from "../../edits/edit.js";
import { styleOf } from "../../edits/file-style.js";
import { freshName, isNameTaken } from "../../edits/names.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { semicolonAt } from "../../edits/semicolons.js";
import { enclosingFunction, hasModifier, isAmbient } from "../../syntax/declarations.js";
import { keyText, referencePath } from "../../syntax/expressions.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { finiteUnits } from "../../syntax/types/units.js";
import { findAll } from "../../syntax/walk.js";
import { isModule } from "../../workspace/files.js";
import { isExpectedOfCaller } from "./builders.js";
import type { BagCandidate } from "./candidates.js";
import { referencesTo } from "./mentions.js";
import { findAssertions } from "./readers.js";
import type { Bag } from "./states.js";
import { presenceAt, tagValuesAt } from "./tests-before.js";
import { keywordOf } from "./write-union.js";

/* What the types and the code around a bag need once it is a union. */

/** A use of the type that a union would break, and the edits that mend it. */
export interface UseRepair {
  readonly refusal: Refusal;
  /** Missing where none are known. */
  readonly edits: readonly Edit[] | undefined;
}

/** `members` are the names of the tag and of the fields that depend on it. */
export function repairsOfReferences(
  name: BagCandidate["name"],
  members: readonly string[],
  program: ts.Program,
  depth = 0,
): UseRepair[] {
  const checker = program.getTypeChecker();
  return referencesTo(name, program).flatMap((reference): UseRepair[] => {
    const { parent: holder } = reference.parent;
    if (ts.isHeritageClause(holder)) {
      const heir = holder.parent;
      const refusal = refuse(
        "a union can't be extended or implemented",
        "Write the subtype as `Base & { … }`.",
        reference,
      );
      if (!ts.isInterfaceDeclaration(heir) || depth > DEEPEST_HEIR) return [{ refusal, edits: undefined }];
      return [
        { refusal, edits: asIntersection(heir, members, checker) },
        ...repairsOfReferences(heir.name, members, program, depth + 1),
      ];
    }
    const utility = ts.isTypeReferenceNode(holder)
      ? holder.typeName
      : ts.isExpressionWithTypeArguments(holder)
        ? holder.expression
        : undefined;
    if (utility?.getText() === "Required")
      return [
        {
          refusal: refuse("Required would rule out every state", "Name the state that is meant there.", reference),
          edits: undefined,
        },
      ];
    if (utility?.getText() !== "Omit") return [];
    return [
      {
        refusal: refuseUtility("Omit", reference),
        edits: ts.isTypeReferenceNode(holder) ? distribute(holder, members, checker) : undefined,
      },
    ];
  });
}

const DEEPEST_HEIR = 8;

export function refuseUtility(name: string, node: ts.Node): Refusal {
  return refuse(`${name} would merge the states again`, "Give the part that it keeps a type of its own.", node);
}

/** An intersection takes both types of a member that is declared again, where an interface takes its own. */
function asIntersection(
  heir: ts.InterfaceDeclaration,
  members: readonly string[],
  checker: ts.TypeChecker,
): Edit[] | undefined {
  const file = heir.getSourceFile();
  const keyword = keywordOf(heir);
  const [clause] = heir.heritageClauses ?? [];
  const isPlain =
    referencedSymbol(heir.name, checker)?.declarations?.length === 1 &&
    !hasModifier(heir, ts.SyntaxKind.DefaultKeyword) &&
    !isAmbient(heir) &&
    findAll(heir, ts.isThisTypeNode).length === 0 &&
    !heir.members.some(({ name }) => members.includes(keyText(name) ?? ""));
  if (!keyword || !clause || !isPlain) return undefined;
  const span = { start: clause.getStart(), end: clause.end };
  const rest = { start: clause.end, end: heir.end };
  if (commentsIn(file, span).length > 0) return undefined;
  const bases = { file, ...span, text: `= ${clause.types.map((base) => base.getText()).join(" & ")}` };
  const end = semicolonAt(file, heir.end);
  return heir.members.length === 0 && commentsIn(file, rest).length === 0
    ? [replace(keyword, "type"), bases, { file, ...rest, text: end }]
    : [replace(keyword, "type"), { ...bases, text: `${bases.text} &` }, insertAfter(heir, end)];
}

const OMIT_EACH = "DistributiveOmit";

/** `Omit` keeps only what all states share, so it has to take them one by one. */
function distribute(
  omit: ts.TypeReferenceNode,
  members: readonly string[],
  checker: ts.TypeChecker,
): Edit[] | undefined {
  const file = omit.getSourceFile();
  const keys = omit.typeArguments?.[1] && finiteUnits(checker.getTypeFromTypeNode(omit.typeArguments[1]), checker);
  if (
    !keys ||
    keys.some((unit) => unit.kind === "literal" && members.includes(String(unit.value))) ||
    !isModule(file) ||
    file.isDeclarationFile
  )
    return undefined;
  const body = "T extends unknown ? Omit<T, K> : never";
  const known = file.statements.filter(ts.isTypeAliasDeclaration).find(({ type }) => type.getText() === body);
  if (known) return [replace(omit.typeName, known.name.text)];
  const name = freshName(OMIT_EACH, (wanted) => isNameTaken(wanted, file, checker));
  const { newline, semicolon } = styleOf(file);
  const helper = `${newline}${newline}type ${name}<T, K extends PropertyKey> = ${body}${semicolon}`;
  const anchor = file.statements.findLast(ts.isImportDeclaration) ?? file.statements.at(-1) ?? omit;
  return [replace(omit.typeName, name), insert(file, afterTrailingComments(file, anchor.end), helper)];
}

/** The `!` after a read that the tests before it have narrowed to states which all have the field. */
export function dropAssertions({ candidate, tag, fields, states }: Bag, program: ts.Program): Edit[] {
  const checker = program.getTypeChecker();
  const readers = fields.flatMap((field) => findAssertions(field, candidate, program));
  const edits = readers.flatMap((reader): Edit[] => {
    const { node, field, owner } = reader;
    const { parent } = node;
    if (!ts.isNonNullExpression(parent) || ts.isObjectBindingPattern(owner) || !referencePath(owner)) return [];
    const keys = tag && tagValuesAt(reader, tag, checker);
    const possible = states.filter(
      ({ values, modes }) =>
        (!keys || values.some(({ unit }) => keys.includes(unit.key))) &&
        fields.every((other) => presenceAt(reader, other, checker) !== true || modes.get(other) !== "absent"),
    );
    // A callback forgets what was known about a field of a field.
    const isNarrowed = ts.isIdentifier(owner) || !ts.isExpression(enclosingFunction(node) ?? node.getSourceFile());
    const isThere = possible.length > 0 && possible.every(({ modes }) => modes.get(field) === "required");
    return isThere && isNarrowed
      ? [{ file: node.getSourceFile(), start: parent.end - 1, end: parent.end, text: "" }]
      : [];
  });
  return uniqueBy(edits, editKey);
}

/** In a function without a result type, nothing asks for the tag's literal, so `true` would widen to `boolean`. */
export function keepTagsLiteral({ tag, builders, candidate }: Bag, program: ts.Program): Edit[] {
  const checker = program.getTypeChecker();
  return builders.flatMap(({ node, returnedBy }) => {
    const property = node.properties.find(({ name }) => keyText(name) === tag?.name);
    const value = property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
    if (!value || !returnedBy || !(ts.isStringLiteral(value) || /^(true|false)$/.test(value.getText()))) return [];
    return isExpectedOfCaller(node, candidate, checker) ? [insertAfter(value, " as const")] : [];
  });
}
