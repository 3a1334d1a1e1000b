import { intersectionConstituents, isObjectType } from "ts-api-utils";
import ts from "typescript";
import { closureOf, memoize } from "../../collections.js";
import { isFunctionWithBody, isPropertyPosition } from "../../syntax/declarations.js";
import { untypedFields } from "../../syntax/sections.js";
import { typeArgumentsOf } from "../../syntax/types/questions.js";
import { isFromDefaultLibrary, referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll, walk } from "../../syntax/walk.js";
import { isProjectFile } from "../../workspace/files.js";

/* What a type is made from: the declarations that show in it, and the values that the compiler inferred it from. */

/** A type can expand without end. */
const MOST_PARTS = 3000;

export interface MemberFilter {
  readonly entersProperty: (property: ts.Symbol) => boolean;
  readonly entersCalls: boolean;
}

/** The declarations of the type and of its parts. */
export function declarationsIn(type: ts.Type, program: ts.Program, filter: MemberFilter): Set<ts.Node> {
  const checker = program.getTypeChecker();
  const declarations = new Set<ts.Node>();
  const parts = new Set([type]);
  for (const part of parts) {
    for (const node of part.getSymbol()?.declarations ?? [])
      declarations.add(ts.isEnumMember(node) ? node.parent : node);
    if (parts.size > MOST_PARTS) continue;
    const inner = [
      ...(part.isUnion() ? part.types : intersectionConstituents(part)),
      ...typeArgumentsOf(part, checker),
    ];
    if (part.isTypeParameter()) inner.push(part.getConstraint() ?? part);
    if (
      isObjectType(part) &&
      (part.objectFlags & ts.ObjectFlags.Mapped || !isFromDefaultLibrary(part.getSymbol(), program))
    ) {
      const signatures = filter.entersCalls ? part.getCallSignatures() : [];
      const properties = part.getProperties();
      // A mapped type, a spread and an heir have the members of a declaration without naming it.
      for (const { declarations: own = [] } of properties)
        for (const node of own) if (!ts.isSourceFile(node)) declarations.add(node.parent);
      const members = [
        ...properties.filter(filter.entersProperty),
        ...signatures.flatMap(({ parameters }) => parameters),
      ];
      inner.push(
        ...members.map((member) => checker.getTypeOfSymbol(member)),
        ...signatures.map((signature) => signature.getReturnType()),
        ...checker.getIndexInfosOfType(part).map((info) => info.type),
      );
    }
    for (const found of inner) parts.add(found);
  }
  return declarations;
}

/** Those of the nodes whose type goes into that of a root: through `typeof`, or a declaration without an annotation. */
export function inferredFrom<Node extends ts.Node>(
  roots: readonly ts.Node[],
  nodes: readonly Node[],
  program: ts.Program,
): Node[] {
  const typeSourceOf = typeSourceFinder(program);
  const reached = closureOf(roots, (declaration) => typeSourceOf(declaration).declarations);
  return nodes.filter((node) =>
    ts.findAncestor(node, (outer) => reached.has(outer) && typeSourceOf(outer).nodes.has(node)),
  );
}

/** The nodes that decide a declaration's type, and the declarations that they name. */
interface TypeSource {
  readonly nodes: ReadonlySet<ts.Node>;
  readonly declarations: readonly ts.Node[];
}

const typeSourceFinder = memoize((program: ts.Program) =>
  memoize((root: ts.Node): TypeSource => {
    const nodes = new Set<ts.Node>();
    const declarations: ts.Node[] = [];
    const visit = (node: ts.Node): "skip" | undefined => {
      if (node !== root && isCoveredUp(node)) return "skip";
      nodes.add(node);
      if (ts.isBlock(node) && isFunctionWithBody(node.parent) && !ts.isConstructorDeclaration(node.parent)) {
        for (const result of findAll(node, ts.isReturnStatement, ts.isFunctionLike)) walk(result, visit);
        return "skip";
      }
      const symbol = isReference(node) ? referencedSymbol(node, program.getTypeChecker()) : undefined;
      declarations.push(...(symbol?.declarations ?? []).map(typedAs));
      return undefined;
    };
    walk(root, visit);
    const isFollowed = (node: ts.Node): boolean =>
      !ts.isSourceFile(node) &&
      !ts.isModuleDeclaration(node) &&
      !ts.isEnumDeclaration(node) &&
      isProjectFile(node.getSourceFile(), program);
    return { nodes, declarations: declarations.filter(isFollowed) };
  }),
);

/** What an annotation or a cast covers up. A class's methods are no data, and count only where they are named. */
function isCoveredUp(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isMethodDeclaration(node)) return ts.isClassLike(parent);
  if (ts.isAssertionExpression(parent)) return node === parent.expression && !ts.isConstTypeReference(parent.type);
  if (ts.isSatisfiesExpression(parent)) return node === parent.type;
  if (isFunctionWithBody(parent) && node === parent.body)
    return ts.isConstructorDeclaration(parent) ? untypedFields(parent.parent).length === 0 : parent.type !== undefined;
  const isVariable = ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent);
  return isVariable && parent.type !== undefined && node === parent.initializer;
}

function isReference(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isStringLiteral(node)) return ts.isLiteralTypeNode(parent) && ts.isIndexedAccessTypeNode(parent.parent);
  return (
    ts.isIdentifier(node) &&
    (!isPropertyPosition(node) || ts.isQualifiedName(parent) || ts.isPropertyAccessExpression(parent))
  );
}

/** A name in a pattern or a loop gets its type from the code around it. */
function typedAs(declaration: ts.Node): ts.Node {
  const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const loop = ts.isVariableDeclaration(whole) ? whole.parent.parent : whole;
  return ts.isForOfStatement(loop) ? loop.expression : whole;
}
