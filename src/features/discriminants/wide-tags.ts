import { unionConstituents } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { replace, type Edit } from "../../edits/edit.js";
import { styleOf } from "../../edits/file-style.js";
import { literalText, type LiteralValue } from "../../edits/literals.js";
import { wordsOf } from "../../edits/names.js";
import { skipTypeParentheses } from "../../syntax/declarations.js";
import { namesIn } from "../../syntax/name-index.js";
import { hasSeveralObjects, intersectedUnion } from "../../syntax/type-nodes.js";
import { findInEach } from "../../syntax/types/compiler-failure.js";
import { canBe, isAnyOrUnknown, isArrayOrTuple, isClassInstance, isOptional } from "../../syntax/types/questions.js";
import { isFromDefaultLibrary } from "../../syntax/types/symbols.js";
import { finiteUnits, type Unit } from "../../syntax/types/units.js";
import { nodesOfKind } from "../../syntax/walk.js";

/** A union in which one variant's tag takes every value, so that no test of the tag rules that variant out. */
export interface WideTag {
  readonly name: ts.Identifier;
  readonly tag: string;
  readonly wideType: string;
  readonly variant: string;
  readonly suggestion: { readonly literal: string; readonly edit: Edit } | undefined;
}

/** Variants are compared in pairs. */
const MOST_VARIANTS = 200;
const TAG_NAME = /^(type|kind|tag|typename|status|state|mode|ok|success|variant|event|action|method|op|code|role)$/;
const WIDE: ts.TypeFlags = ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.Boolean;

export function findWideTags(file: ts.SourceFile, program: ts.Program): WideTag[] {
  return findInEach(nodesOfKind(file, ts.isTypeAliasDeclaration), (alias) => {
    const type = skipTypeParentheses(alias.type);
    const union = ts.isUnionTypeNode(type) ? type : intersectedUnion(type);
    const found = union && hasSeveralObjects(union) ? wideTagOf(alias.name, union, program) : undefined;
    return found ? [found] : [];
  });
}

function wideTagOf(name: ts.Identifier, union: ts.UnionTypeNode, program: ts.Program): WideTag | undefined {
  const checker = program.getTypeChecker();
  const isVariant = (type: ts.Type): boolean =>
    (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0 &&
    !isArrayOrTuple(type, checker) &&
    !isFromDefaultLibrary(type.getSymbol(), program);
  const members = union.types.map((member) => unionConstituents(checker.getTypeFromTypeNode(member)).filter(isVariant));
  const variants = members.flat();
  if (variants.length < 2 || variants.length > MOST_VARIANTS) return undefined;
  const typeOf = (variant: ts.Type, key: string): ts.Type | undefined => {
    const property = variant.getProperty(key);
    return property && checker.getTypeOfSymbol(property);
  };
  const unitsAt = (variant: ts.Type, key: string): Unit[] | undefined => {
    const type = typeOf(variant, key);
    return type && !(type.flags & WIDE) ? finiteUnits(type, checker) : undefined;
  };
  const areToldApart = (a: ts.Type, b: ts.Type): boolean =>
    a.getProperties().some(({ name: key }) => {
      const [first, second] = [typeOf(a, key), typeOf(b, key)];
      return first && second && (excludes(first, second, checker) || excludes(second, first, checker));
    });

  // Some variants may share a value of the real tag. Flags beside it are then free to be wide.
  const isRealTag = ({ name: key }: ts.Symbol): boolean => {
    const values = variants.map((variant) => unitsAt(variant, key)?.map((unit) => unit.key));
    return (
      values.every((keys) => keys !== undefined) &&
      values.some((keys) => !keys.some((value) => values[0]?.includes(value)))
    );
  };
  if (variants[0]?.getProperties().some(isRealTag)) return undefined;

  // Where another part of the union lacks that tag, `in` tells the parts apart first.
  const hasOwnTag = (variant: ts.Type, apartFrom: string): boolean =>
    variant.getProperties().some(({ name: key }) => {
      const values = variants.flatMap((other) => typeOf(other, key) ?? []);
      const own = typeOf(variant, key);
      return (
        key !== apartFrom &&
        own?.isLiteral() &&
        values.length > 1 &&
        values.filter((value) => !excludes(own, value, checker)).length === 1
      );
    });

  return firstDefined(variants[0]?.getProperties() ?? [], ({ name: tag }): WideTag | undefined => {
    const properties = variants.map((variant) => variant.getProperty(tag));
    if (properties.some((property) => !property || isOptional(property))) return undefined;
    const literalsOf = (variant: ts.Type): LiteralValue[] =>
      unitsAt(variant, tag)?.flatMap((unit) => (unit.kind === "literal" ? [unit.value] : [])) ?? [];
    return firstDefined(variants, (wide): WideTag | undefined => {
      const type = typeOf(wide, tag);
      const wideType = type && type.flags & WIDE ? checker.typeToString(type) : undefined;
      // A fault inside one member is reported at that member's own name.
      const isBlurred = (other: ts.Type): boolean =>
        literalsOf(other).some((value) => typeof value === wideType) && !areToldApart(other, wide);
      if (
        !wideType ||
        hasOwnTag(wide, tag) ||
        // `instanceof` tells it from plain objects.
        (isClassInstance(wide) && variants.filter(isClassInstance).length === 1) ||
        members.some((group) => group.includes(wide) && group.some(isBlurred)) ||
        !variants.some(isBlurred)
      )
        return undefined;
      // One literal in one variant is just a fixed value, unless the property is named or placed like a tag.
      const fixed = variants.filter((other) => literalsOf(other).length > 0);
      const isLeading = fixed.every((other) => other.getProperties()[0]?.name === tag);
      if (fixed.length === 1 && !isLeading && !TAG_NAME.test(wordsOf(tag).at(-1) ?? "")) return undefined;
      const variant = wide.aliasSymbol?.name ?? wide.getSymbol()?.name.replace(/^__.*/, "") ?? "";
      const used = variants.flatMap(literalsOf);
      const literal =
        wideType === "number"
          ? undefined
          : unusedLiteral(wideType, [...builtTags(wide, tag, name, checker), wordsOf(variant).join("-")], used);
      const declaration = wide.getProperty(tag)?.declarations?.find(ts.isPropertySignature)?.type;
      const text = literalText(literal, styleOf(name.getSourceFile()));
      const isEditable =
        literal !== undefined &&
        !isInherited(wide, declaration) &&
        declaration?.getSourceFile() === name.getSourceFile() &&
        declaration.getText() === wideType;
      return {
        name,
        tag,
        wideType,
        variant,
        suggestion: isEditable ? { literal: text, edit: replace(declaration, text) } : undefined,
      };
    });
  });
}

/** Whether the first type is some literals, of which the second has none. */
function excludes(literals: ts.Type, other: ts.Type, checker: ts.TypeChecker): boolean {
  if (
    !finiteUnits(literals, checker) ||
    isAnyOrUnknown(other) ||
    canBe(other, ts.TypeFlags.Instantiable & ~ts.TypeFlags.TypeParameter)
  )
    return false;
  return unionConstituents(literals).every(
    (part) => !checker.isTypeAssignableTo(part, other) || part.flags & ts.TypeFlags.Never,
  );
}

/** A base's tag is that of the other variants too. */
function isInherited(variant: ts.Type, tagType: ts.TypeNode | undefined): boolean {
  return !variant.getSymbol()?.declarations?.some((declaration) => declaration === tagType?.parent.parent);
}

/** The strings that the file's object literals give the variant's tag. */
function builtTags(variant: ts.Type, tag: string, near: ts.Node, checker: ts.TypeChecker): string[] {
  return namesIn(near.getSourceFile(), tag).flatMap(({ parent }) => {
    if (!ts.isPropertyAssignment(parent) || !ts.isStringLiteral(parent.initializer)) return [];
    const expected = checker.getContextualType(parent.parent);
    return expected && unionConstituents(expected).includes(variant) ? [parent.initializer.text] : [];
  });
}

function unusedLiteral(wideType: string, words: readonly string[], used: readonly LiteralValue[]): LiteralValue {
  const choices = wideType === "boolean" ? [true, false] : [...words, "other"];
  return choices.find((value) => value !== "" && !used.includes(value));
}
