import { isAssignmentKind } from "ts-api-utils";
import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { enclosingFunction, isAmbient, isFunctionWithBody, type FunctionWithBody } from "../../syntax/declarations.js";
import { calleeName, isAccess, isIncrement, unwrap } from "../../syntax/expressions.js";
import { isAnyOrUnknown } from "../../syntax/types/questions.js";
import { functionBehind, referencedSymbol } from "../../syntax/types/symbols.js";
import { contains } from "../../syntax/walk.js";
import { isValueRead, nodesRunAtOnce } from "./load-time.js";

/* Whether running some code could be noticed. Whatever is not listed here as pure counts as an effect. */

/** Calls into a package that the caller knows to be pure. */
export type PureCalls = (call: ts.CallExpression) => boolean;

const READS_LIST = "every|some|map|flatMap|filter|find\\w*|reduce|includes|(lastI|i)ndexOf|join|slice|concat|at|flat";

/** The standard library, by the interface that declares the function. */
const PURE_BUILT_IN = new RegExp(
  `^(${[
    "(String|Number|Math|(String|Number|Symbol|Array)Constructor)\\.\\w+",
    "ObjectConstructor\\.(keys|values|entries|fromEntries|create|hasOwn|is\\w*|get\\w+)",
    "Object\\.(hasOwnProperty|toString)|Reflect\\.(has|get|ownKeys)|RegExp\\.(test|exec)",
    "JSON\\.stringify|Date\\.(get|to)\\w+|DateConstructor\\.(parse|UTC)",
    `(Readonly)?(Array|Map|Set)\\.(${READS_LIST}|has|get|keys|values|entries|forEach|toSorted|toReversed)`,
    "String|Number|Boolean|BigInt|Symbol|Object|RegExp|Date|isNaN|isFinite|parseInt|parseFloat",
    "(Weak)?(Map|Set)|\\w*Array(Buffer)?|\\w*Error",
  ].join("|")})$`,
);
const THROWS_ON_BAD_INPUT = /^(JSON\.parse|URL)$/;
const CHANGES_ITS_OWNER = /^(Array\.(push|sort|reverse|fill)|Set\.add|Map\.set)$/;
const CHANGES_FIRST_ARGUMENT = /^ObjectConstructor\.(freeze|seal|assign|definePropert(y|ies))$/;

/** On an `any`, only the name of a method is known. */
const PURE_METHOD = new RegExp(`^(${READS_LIST}|hasOwnProperty|startsWith|endsWith|trim|match|split|to\\w+Case)$`);
const ASSERTION_PACKAGE = /\/node_modules\/(@types\/node\/assert|(@types\/|tiny-)?invariant\/)/;

/** The first thing that loading the file does besides declaring. What it reads of its surroundings counts too. */
export function effectOfRunning(file: ts.SourceFile, program: ts.Program, pureCalls?: PureCalls): ts.Node | undefined {
  return new EffectFinder(program, file, pureCalls).inCode(file.statements);
}

/** The first thing that a call of the function does besides returning or throwing. */
export function effectOfCalling(
  callee: ts.Expression | FunctionWithBody,
  program: ts.Program,
  pureCalls?: PureCalls,
): ts.Node | undefined {
  const finder = new EffectFinder(program, undefined, pureCalls);
  return isFunctionWithBody(callee) ? finder.inFunction(callee) : finder.inCallee(callee);
}

class EffectFinder {
  private readonly checker: ts.TypeChecker;
  private readonly followed = new Set<ts.Node>();

  constructor(
    private readonly program: ts.Program,
    /** The file that is being loaded, if the question is about one. */
    private readonly loading: ts.SourceFile | undefined,
    private readonly pureCalls: PureCalls | undefined,
  ) {
    this.checker = program.getTypeChecker();
  }

  inCode(roots: readonly ts.Node[]): ts.Node | undefined {
    return firstDefined(roots, (root) => firstDefined(nodesRunAtOnce(root), (node) => this.inNode(node)));
  }

  inCallee(expression: ts.Expression): ts.Node | undefined {
    const callee = unwrap(expression);
    const own = functionBehind(callee, this.checker);
    if (own) return this.inFunction(own);
    const declaration = referencedSymbol(callee, this.checker)?.valueDeclaration;
    // What was passed for it has been looked at where the call was made.
    if (declaration && ts.isParameter(declaration) && this.followed.has(declaration.parent)) return undefined;
    const name = this.builtInName(callee);
    if (/Function\.(call|apply)$/.test(name) && isAccess(callee)) return this.inCallee(callee.expression);
    const onlyThrows =
      THROWS_ON_BAD_INPUT.test(name) || ASSERTION_PACKAGE.test(declaration?.getSourceFile().fileName ?? "");
    return PURE_BUILT_IN.test(name) || (onlyThrows && !this.loading) ? undefined : callee;
  }

  inFunction(declaration: ts.Node): ts.Node | undefined {
    if (!isFunctionWithBody(declaration)) return declaration;
    if (this.followed.has(declaration)) return undefined;
    this.followed.add(declaration);
    return this.inCode([...declaration.parameters, declaration.body]);
  }

  private inNode(node: ts.Node): ts.Node | undefined {
    if (ts.isCallOrNewExpression(node)) return this.inCall(node);
    if (ts.isPropertyAccessExpression(node)) {
      const getter = this.checker.getSymbolAtLocation(node)?.declarations?.find(ts.isGetAccessorDeclaration);
      return getter?.body && this.inFunction(getter);
    }
    const written = writtenBy(node);
    if (written) return this.isOwnPlace(written) ? undefined : node;
    const isEffect =
      ts.isTaggedTemplateExpression(node) ||
      ts.isDecorator(node) ||
      ts.isAwaitExpression(node) ||
      ts.isJsxOpeningLikeElement(node) ||
      (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
      (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.Using) !== 0) ||
      (this.loading !== undefined && (ts.isThrowStatement(node) || this.readsSurroundings(node)));
    return isEffect ? node : undefined;
  }

  private inCall(call: ts.CallExpression | ts.NewExpression): ts.Node | undefined {
    if (ts.isCallExpression(call) ? this.pureCalls?.(call) : ts.isThrowStatement(call.parent)) return undefined;
    const callee = unwrap(call.expression);
    const [first] = call.arguments ?? [];
    const name = this.builtInName(callee);
    const isKnown =
      (CHANGES_FIRST_ARGUMENT.test(name) && first !== undefined && this.isOwnValue(first)) ||
      (isAccess(callee) &&
        (CHANGES_ITS_OWNER.test(name)
          ? this.isOwnValue(callee.expression)
          : PURE_METHOD.test(calleeName(call) ?? "") &&
            isAnyOrUnknown(this.checker.getTypeAtLocation(callee.expression))));
    const isCallback = (argument: ts.Expression): boolean =>
      this.checker.getTypeAtLocation(argument).getCallSignatures().length > 0;
    return (
      (isKnown ? undefined : this.inCallee(callee)) ??
      firstDefined(call.arguments?.filter(isCallback) ?? [], (callback) => this.inCallee(callback))
    );
  }

  /** `Array.map` for `list.map`, and `isNaN` for itself. Empty outside the standard library. */
  private builtInName(callee: ts.Expression): string {
    const symbol = referencedSymbol(callee, this.checker);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    if (!symbol || !declaration || !this.program.isSourceFileDefaultLibrary(declaration.getSourceFile())) return "";
    const owner = ts.findAncestor(declaration.parent, isNamedScope);
    return owner ? `${owner.name.text}.${symbol.name}` : symbol.name;
  }

  /** `window` may be missing, and `process.env` may not be filled yet. */
  private readsSurroundings(node: ts.Node): boolean {
    if (!isValueRead(node) || ts.isTypeOfExpression(node.parent) || node.text === "undefined") return false;
    const symbol = this.checker.resolveName(node.text, node, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, false);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    if (!declaration) return true;
    return isAmbient(declaration) && !/\/lib\.es[\w.]+$/.test(declaration.getSourceFile().fileName);
  }

  private isOwnPlace(place: ts.Expression): boolean {
    const node = unwrap(place);
    return isAccess(node) ? this.isOwnValue(node.expression) : this.ownDeclaration(node) !== undefined;
  }

  /** An object that this very code has made. */
  private isOwnValue(expression: ts.Expression): boolean {
    const declaration = this.ownDeclaration(unwrap(expression));
    const initializer = declaration && ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
    const node = initializer ? unwrap(initializer) : (declaration ?? unwrap(expression));
    return (
      ts.isObjectLiteralExpression(node) ||
      ts.isArrayLiteralExpression(node) ||
      ts.isNewExpression(node) ||
      ts.isFunctionLike(node) ||
      ts.isClassLike(node) ||
      (ts.isCallExpression(node) && /^(create|keys|values|entries|map|filter|slice)$/.test(calleeName(node) ?? ""))
    );
  }

  private ownDeclaration(name: ts.Expression): ts.Declaration | undefined {
    const declaration = ts.isIdentifier(name) ? referencedSymbol(name, this.checker)?.valueDeclaration : undefined;
    const owner = declaration && enclosingFunction(declaration);
    const isOwn = owner ? this.followed.has(owner) : declaration && this.loading && contains(this.loading, declaration);
    return isOwn ? declaration : undefined;
  }
}

function isNamedScope(node: ts.Node): node is ts.InterfaceDeclaration | ts.ModuleDeclaration {
  return ts.isInterfaceDeclaration(node) || ts.isModuleDeclaration(node);
}

function writtenBy(node: ts.Node): ts.Expression | undefined {
  if (ts.isBinaryExpression(node)) return isAssignmentKind(node.operatorToken.kind) ? node.left : undefined;
  if (ts.isDeleteExpression(node)) return node.expression;
  const isUnary = ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node);
  return isUnary && isIncrement(node) ? node.operand : undefined;
}
