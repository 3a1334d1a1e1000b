import ts from "typescript";
import { firstDefined, memoize } from "../collections.js";
import { insertBefore, type Edit } from "../edits/edit.js";
import { refuse, type Refusal } from "../edits/refusal.js";
import { declaredNames, hasModifier, isDirective } from "../syntax/declarations.js";
import { calleeName, calleePath, unwrap } from "../syntax/expressions.js";
import { identifiersIn } from "../syntax/name-index.js";
import { findAll, nodeAround } from "../syntax/walk.js";
import { isModule } from "../workspace/files.js";
import { whyReadTooEarly, type NewRead } from "../workspace/modules/load-order.js";
import { describedByNest } from "./nest-models.js";
import { whereSentAsText } from "./sent-as-text.js";

/* Code that a tool reads by its syntax, or runs elsewhere. A change there can compile, and mean something else. */

/** What an attempt does, as far as such a tool can tell. */
interface Effects {
  readonly edits: readonly Edit[];
  readonly reads: readonly NewRead[];
  readonly keepsTypes?: boolean | undefined;
  /** The declaration that gets another type. */
  readonly retyped: ts.Node | undefined;
  /** Those of all projects that see the change. */
  readonly programs: readonly ts.Program[];
}

type Tool = readonly [cause: string, advice: string, find: (effects: Effects) => ts.Node | undefined];

const TOOLS: readonly Tool[] = [
  [
    "the function is sent to run elsewhere",
    "Pass it what it needs as an argument, and check its result where that arrives.",
    atReads((place, { program }) => whereSentAsText(place, program)),
  ],
  [
    "a compiler macro moves it out of its script",
    "Move this code to a `.ts` file, and import it.",
    atReads(macroAround),
  ],
  [
    "a compiler macro can't be an argument",
    "Give the type to the value inside it, and run `--fix` again.",
    ({ edits }) => firstDefined(edits, wrappedMacro),
  ],
  [
    "a worklet can call only other worklets",
    "Check the value before it goes to the worklet.",
    atReads((place, { isCalled }) => (isCalled ? ts.findAncestor(place, isWorklet) : undefined)),
  ],
  ["the test runner lifts the mock above the declarations", "Write the value out in the mock.", atReads(mockAround)],
  ["decorator metadata would change", "Make the change by hand, and tell the decorator the type.", decoratedSignature],
  [
    "Nest's plugin would write another schema for the API",
    "Make the change by hand, and give the values to `@ApiProperty` or `@Field`.",
    ({ retyped, edits, programs }) => retyped && describedByNest(retyped, edits, programs),
  ],
  [
    "SvelteKit types the page from a copy of this file",
    "Move this code to a module of its own, or make the change by hand.",
    ({ edits, keepsTypes }) => (keepsTypes ? undefined : firstDefined(edits, ({ file }) => loadersIn(file)[0])),
  ],
  ["native code is generated from this file's syntax", "Disable the rule for the spec files.", nativeSpec],
  [
    "in a script, an enum is a property of the global object",
    "Add `export {}` if no other script needs the file's names.",
    globalEnum,
  ],
];

export function whyToolsObject(effects: Effects): Refusal | undefined {
  return firstDefined(TOOLS, ([cause, advice, find]) => {
    const place = find(effects);
    return place && refuse(cause, advice, place);
  });
}

/** For a planner that can spell a value in more than one way. */
export function whyUnreadable(read: NewRead): Refusal | undefined {
  return whyReadTooEarly(read) ?? whyToolsObject({ edits: [], reads: [read], retyped: undefined, programs: [] });
}

function atReads(find: (place: ts.Node, read: NewRead) => ts.Node | undefined): Tool[2] {
  return ({ reads }) => firstDefined(reads, (read) => firstDefined(read.places, (place) => find(place, read)));
}

function isCallOf(node: ts.Node | undefined, callee: RegExp): boolean {
  return node !== undefined && ts.isCallExpression(node) && callee.test(calleePath(node) ?? "");
}

const VUE_MACRO = /^(define(Props|Emits|Model|Options|Page|PageMeta|RouteRules)|withDefaults)$/;

/** Vue hoists the arguments of its macros, and the defaults of destructured props, to where only imports are seen. */
function macroAround(place: ts.Node, { source }: NewRead): ts.Node | undefined {
  return source.kind !== "import" && place.getSourceFile().fileName.endsWith(".vue")
    ? ts.findAncestor(place, (node) => isCallOf(ts.isVariableDeclaration(node) ? node.initializer : node, VUE_MACRO))
    : undefined;
}

const RUNE = /^\$(state|derived|props|bindable|host)(\.\w+)?$/;

/** The compiler knows a rune or a macro only as a declaration's whole value. */
function wrappedMacro({ file, end, text }: Edit): ts.Node | undefined {
  const macro = file.fileName.endsWith(".vue") ? VUE_MACRO : /\.svelte(\.|$)/.test(file.fileName) && RUNE;
  if (!macro || !/\(\s*$/.test(text)) return undefined;
  return ts.findAncestor(nodeAround(file, end, end + 1), (node) =>
    node.getStart() < end ? "quit" : ts.isExpression(node) && isCallOf(unwrap(node), macro),
  );
}

/** SvelteKit gives a page what `load` and `actions` return, whatever their annotations say. */
export const loadersIn = memoize((file: ts.SourceFile): ts.Statement[] =>
  /\/\+(page|layout)(\.server)?\.ts$/.test(file.fileName)
    ? file.statements.filter((node) => declaredNames(node).some((name) => name === "load" || name === "actions"))
    : [],
);

/** The callbacks of these become worklets without a directive. */
const TAKES_WORKLET =
  /^(use(Animated\w+|DerivedValue|FrameCallback|\w*FrameProcessor|\w+Gesture)|with(Timing|Spring|Decay|Repeat|Callback)|(run|schedule|execute)On(UI|Runtime)\w*|on(Begin|Start|Update|Change|End|Finalize|Touches\w+))$/;
const WORKLET_PACKAGE = /["']react-native-(reanimated|worklets|gesture-handler|vision-camera)/;

const mayHaveWorklets = memoize(({ text }: ts.SourceFile) => text.includes("worklet") || WORKLET_PACKAGE.test(text));

function isWorklet(node: ts.Node): boolean {
  const file = node.getSourceFile();
  if (!mayHaveWorklets(file)) return false;
  if (ts.isBlock(node) || ts.isSourceFile(node))
    return node.statements.some((statement) => isDirective(statement) && /^.worklet\b/.test(statement.getText()));
  if (!ts.isFunctionLike(node) || !WORKLET_PACKAGE.test(file.text)) return false;
  const name = ts.getNameOfDeclaration(ts.isVariableDeclaration(node.parent) ? node.parent : node);
  return [node, ...(name && ts.isIdentifier(name) ? identifiersIn(file, name.text) : [])].some((use) => {
    const call = ts.findAncestor(
      use.parent,
      (outer) => !ts.isObjectLiteralExpression(outer) && !ts.isObjectLiteralElement(outer),
    );
    return call !== undefined && ts.isCallExpression(call) && TAKES_WORKLET.test(calleeName(call) ?? "");
  });
}

const HOISTED_CALL = /^(vi|vitest|jest|rs)\.(mock|hoisted)$/;

function mockAround(place: ts.Node, { source, isReadAlready }: NewRead): ts.Node | undefined {
  const mock = isReadAlready ? undefined : ts.findAncestor(place, (node) => isCallOf(node, HOISTED_CALL));
  return mock && source.kind === "local" && mock.pos < source.setAt && source.setAt < mock.end ? undefined : mock;
}

/** swc writes metadata from the syntax alone, and for an enum of the same file `String` or `Number`. */
function decoratedSignature({ edits, retyped, programs }: Effects): ts.Node | undefined {
  if (!programs.some((program) => program.getCompilerOptions().emitDecoratorMetadata)) return undefined;
  const names =
    retyped && ts.isEnumDeclaration(retyped) ? identifiersIn(retyped.getSourceFile(), retyped.name.text) : [];
  const places = [...edits, ...names.map((name) => insertBefore(name, ""))];
  return firstDefined(places, ({ file, start, end }) => {
    const member = ts.findAncestor(nodeAround(file, start, end), (node) =>
      ts.isBlock(node) ? "quit" : ts.isClassElement(node),
    );
    if (!member) return undefined;
    const decorators = findAll(
      ts.isConstructorDeclaration(member) ? member.parent : member,
      ts.isDecorator,
      ts.isBlock,
    );
    const parts = ts.isFunctionLike(member)
      ? [member, ...member.parameters]
      : ts.isPropertyDeclaration(member)
        ? [member]
        : [];
    // An object type is `Object`, whatever becomes of it.
    const isAtType = ({ name, type }: (typeof parts)[number]): boolean =>
      type ? !ts.isTypeLiteralNode(type) && type.pos <= start && start <= type.end : start === name?.end;
    return decorators.length > 0 ? parts.find(isAtType) : undefined;
  });
}

const specIn = memoize((file: ts.SourceFile): ts.Node | undefined =>
  /(\/Native\w+|NativeComponent|\.nitro)(\.\w+)?\.tsx?$/.test(file.fileName)
    ? firstDefined(["TurboModule", "codegenNativeComponent", "HybridObject", "HybridView"], (name) =>
        identifiersIn(file, name).at(-1),
      )
    : undefined,
);

function nativeSpec({ edits }: Effects): ts.Node | undefined {
  return firstDefined(edits, ({ file }) => specIn(file));
}

/** A `const enum` needs no script to be loaded at all. */
function globalEnum({ retyped, reads }: Effects): ts.Node | undefined {
  if (!retyped || !ts.isEnumDeclaration(retyped) || isModule(retyped.getSourceFile())) return undefined;
  const isElsewhere = (place: ts.Node): boolean => place.getSourceFile().fileName !== retyped.getSourceFile().fileName;
  if (!hasModifier(retyped, ts.SyntaxKind.ConstKeyword)) return ts.isSourceFile(retyped.parent) ? retyped : undefined;
  return reads.flatMap(({ places }) => places).find(isElsewhere);
}
