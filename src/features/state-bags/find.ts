import ts from "typescript";
import { firstDefined, memoize } from "../../collections.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { isAnyOrUnknown } from "../../syntax/types/questions.js";
import { isFromDefaultLibrary } from "../../syntax/types/symbols.js";
import { intersectedUnion, wholeType } from "../../syntax/type-nodes.js";
import { findCandidates, type BagCandidate, type Field, type Tag } from "./candidates.js";
import { Evidence } from "./evidence.js";
import { referencesTo } from "./mentions.js";
import { splitOnFields } from "./split-on-fields.js";
import { splitOnTag } from "./split-on-tag.js";
import type { Bag, State } from "./states.js";
import { tagFromText } from "./text-tags.js";
import { namesKind } from "./vocabulary.js";

const bagFinder = memoize((program: ts.Program) =>
  memoize((file: ts.SourceFile): readonly Bag[] =>
    findInEach(findCandidates(file, program.getTypeChecker()), (candidate) => {
      const evidence = new Evidence(candidate, program);
      const bag = inferStates(evidence);
      return bag && !isUsedAsSomethingElse(candidate, program) ? [withUntypedInDoubt(bag, evidence)] : [];
    }),
  ),
);

export function findBags(file: ts.SourceFile, program: ts.Program): readonly Bag[] {
  return bagFinder(program)(file);
}

/** Step three: the states that the evidence shows, if it shows any. */
function inferStates(evidence: Evidence): Bag | undefined {
  const { tags, fields, isSettings } = evidence.candidate;
  const rankOf = ({ name, values }: Tag): number =>
    values.some(({ outcome }) => outcome === "failure")
      ? 0
      : namesKind(name)
        ? 1
        : values[0]?.unit.key === "true"
          ? 3
          : 2;
  const onTags = (some: readonly (Tag | undefined)[]): Bag | undefined =>
    firstDefined(some, (tag) => tag && splitOnTag(tag, evidence));
  return (
    onTags(tags.filter(({ isProgressFlag }) => !isProgressFlag).sort((a, b) => rankOf(a) - rankOf(b))) ??
    onTags([tagFromText(evidence)]) ??
    (isSettings ? undefined : splitOnFields(evidence)) ??
    // With one field and no error, `running` is a tag like any other.
    onTags(
      fields.length === 1
        ? tags.filter((tag) => tag.isProgressFlag).map((tag) => ({ ...tag, isProgressFlag: false }))
        : [],
    )
  );
}

/** Writing an `any` shows which state a field belongs to. That it is always there takes a reader that counts on it. */
function withUntypedInDoubt(bag: Bag, { assertions, checker }: Evidence): Bag {
  const isInDoubt = (field: Field, { modes, builders }: State): boolean =>
    modes.get(field) === "required" &&
    builders.some((builder) => builder.isUntyped(field)) &&
    !isAnyOrUnknown(checker.getTypeFromTypeNode(field.node.type)) &&
    !assertions().some((reader) => reader.field === field);
  const states = bag.states.map((state) => {
    const doubted = bag.fields.filter((field) => isInDoubt(field, state));
    return { ...state, modes: new Map([...state.modes, ...doubted.map((field) => [field, "optional"] as const)]) };
  });
  return { ...bag, states };
}

/** A component's props, a variant of a union, or the base of such variants. */
function isUsedAsSomethingElse({ name, node }: BagCandidate, program: ts.Program): boolean {
  if (!name) return isPropsType(node);
  const references = typeReferencesTo(name, program);
  return references.some(isPropsType) || isVariantOrBase(references, program, 0);
}

function typeReferencesTo(name: ts.Identifier, program: ts.Program): ts.Node[] {
  return referencesTo(name, program).map(({ parent }) => parent);
}

function isPropsType(type: ts.Node): boolean {
  const { parent } = type;
  if (ts.isTypeReferenceNode(parent) || ts.isExpressionWithTypeArguments(parent)) {
    const generic = ts.isTypeReferenceNode(parent) ? parent.typeName : parent.expression;
    return (
      parent.typeArguments?.[0] === type &&
      /\b(FC|FunctionComponent|Component|PureComponent|PropsWithChildren)$/.test(generic.getText())
    );
  }
  if (ts.isCallExpression(parent)) return parent.expression.getText() === "defineProps";
  if (!ts.isParameter(parent) || parent.parent.parameters[0] !== parent) return false;
  const owner = parent.parent;
  const name = owner.name ?? (ts.isVariableDeclaration(owner.parent) ? owner.parent.name : undefined);
  return (
    parent.name.getText() === "props" ||
    (/^[A-Z]/.test(name?.getText() ?? "") && type.getSourceFile().languageVariant === ts.LanguageVariant.JSX)
  );
}

const DEEPEST_INHERITANCE = 3;

function isVariantOrBase(references: readonly ts.Node[], program: ts.Program, depth: number): boolean {
  const checker = program.getTypeChecker();
  const isOwnObject = (node: ts.TypeNode): boolean => {
    const type = checker.getTypeFromTypeNode(node);
    const isObject =
      (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0 ||
      (type.isUnion() && type.types.some(({ flags }) => flags & ts.TypeFlags.Object));
    return isObject && !isFromDefaultLibrary(type.getSymbol(), program) && type.getCallSignatures().length === 0;
  };
  return references.some((reference) => {
    const whole = wholeType(reference);
    const { parent } = whole;
    if (intersectedUnion(whole)) return true;
    // A union on a parameter is an overload, and makes no variant of the type.
    if (ts.isUnionTypeNode(parent))
      return !ts.isParameter(parent.parent) && parent.types.filter(isOwnObject).length > 1;
    const heir = ts.isHeritageClause(parent) ? parent.parent : whole === reference ? undefined : parent;
    const isNamed = heir && (ts.isInterfaceDeclaration(heir) || ts.isTypeAliasDeclaration(heir));
    return (
      isNamed &&
      depth < DEEPEST_INHERITANCE &&
      isVariantOrBase(typeReferencesTo(heir.name, program), program, depth + 1)
    );
  });
}
