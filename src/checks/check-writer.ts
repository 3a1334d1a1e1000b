import ts from "typescript";
import { firstDefined, groupBy } from "../collections.js";
import { afterTrailingComments } from "../edits/comments.js";
import { insert, replace, type Edit } from "../edits/edit.js";
import { indentOf, onNewLines, type FileStyle } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import { declaredNames, hasModifier, isStatementList, type StatementList } from "../syntax/declarations.js";
import { isStrictFlagOn } from "../syntax/types/symbols.js";
import { contains } from "../syntax/walk.js";
import { referencesInFile } from "../workspace/references/uses.js";
import { around, blockLines, callOf, linesOf, plain, type Code } from "./code.js";
import type { Entry } from "./entry.js";
import { Expectations, ExpectationSite, type ShapeFunction } from "./expectations.js";
import type { FreeNames } from "./free-names.js";
import { HELPER_NAMES, helperLines, type Helper } from "./helpers.js";
import { removeGenerated, spanOfGenerated, unusedParts } from "./leftovers.js";
import { appendLines, globalIn, libraryHas } from "./placement.js";
import { fingerprint, type Shape } from "./shape.js";
import { markerFor, objectsReadBy, runnerCall, storedIn, type StoredCheck, type StoredPart } from "./stored.js";
import { validatorCode } from "./validator-code.js";

/** How one file gets at what it does not declare. */
export interface CheckImports {
  /** The file's name for a helper of the shared module, if it can have one. `local` is a name that it must have. */
  helper(helper: Helper, local?: string): string | undefined;
  nameObject(symbol: ts.Symbol): string | undefined;
  /** The project's own function for warnings. */
  reporter(): string | undefined;
}

export interface WriterOptions {
  readonly file: ts.SourceFile;
  readonly style: FileStyle;
  readonly names: FreeNames;
  readonly imports: CheckImports;
  /** A shared module exports its checks and helpers. */
  readonly isShared?: boolean;
  /** Whether imports take the place of the file's own helpers. */
  readonly dropsHelpers?: boolean;
}

/** The function that a shared module of format 2 has for the team to edit. */
const HANDLER = "reportMismatch";

interface Wanted {
  readonly entry: Entry;
  readonly container: StatementList;
  /** An alias of the type, which is the user's to edit. */
  readonly alias: readonly string[];
  readonly replaces?: StoredCheck | undefined;
}

/** Adds checks to one file, and writes its stored ones again or takes them out. Parts come and go with the need for them. */
export class CheckWriter implements ExpectationSite {
  readonly style: FileStyle;
  readonly isLoose: boolean;
  private readonly file: ts.SourceFile;
  private readonly checker: ts.TypeChecker;
  private readonly wanted: Wanted[] = [];
  private readonly removed: StoredCheck[] = [];
  private readonly throwing: StoredCheck[] = [];
  private readonly helpers = new Map<Helper, string>();
  private readonly reused = new Set<ts.Statement>();
  private stale: readonly ts.Statement[] = [];

  constructor(
    private readonly options: WriterOptions,
    program: ts.Program,
  ) {
    ({ file: this.file, style: this.style } = options);
    this.checker = program.getTypeChecker();
    this.isLoose = !isStrictFlagOn(program.getCompilerOptions(), "strictNullChecks");
  }

  add(entry: Entry, container: StatementList, alias: readonly string[] = []): void {
    this.wanted.push({ entry, container, alias });
  }

  rewrite(check: StoredCheck, entry: Entry): void {
    const { parent } = check.declaration;
    this.wanted.push({ entry, container: isStatementList(parent) ? parent : this.file, alias: [], replaces: check });
  }

  remove(check: StoredCheck): void {
    this.removed.push(check);
  }

  /** For a check with a marker. All else of it stays. */
  makeThrow(check: StoredCheck): void {
    this.throwing.push(check);
  }

  helper(helper: Helper): string {
    const { imports, names, dropsHelpers } = this.options;
    const own = storedIn(this.file).parts.find(({ role, key }) => role === "helper" && key === helper);
    if (own && !dropsHelpers) {
      this.reused.add(own.declaration);
      return own.name.text;
    }
    const known = this.helpers.get(helper) ?? imports.helper(helper, own?.name.text);
    const name = known ?? names.claim(helper, [helper === "Expected" ? "Expectation" : `${helper}Check`]);
    if (known === undefined) this.helpers.set(helper, name);
    return name;
  }

  global(name: string): string {
    return globalIn(this.file, name, this.checker);
  }

  knows(owner: string, member: string): boolean {
    return libraryHas(owner, member, this.checker);
  }

  nameObject(symbol: ts.Symbol): string | undefined {
    return this.options.imports.nameObject(symbol);
  }

  claimName(wanted: string): string {
    return this.options.names.claim(wanted);
  }

  storedFunction(shape: Shape): ReturnType<ExpectationSite["storedFunction"]> {
    return firstDefined(storedIn(this.file).parts, ({ role, key, name, declaration, isEdited }) => {
      if (role !== "shape" || isEdited || this.stale.includes(declaration)) return undefined;
      const objects = objectsReadBy(declaration, this.checker);
      if (key !== fingerprint(shape, objects)) return undefined;
      this.reused.add(declaration);
      return { name: name.text, objects };
    });
  }

  /** `gone` is the code that the edits take out, and `text` all that they put in. */
  write(): { edits: Edit[]; gone: ts.Node[]; text: string } {
    const { file, checker, wanted, removed, throwing } = this;
    const replaced = [...removed, ...wanted.flatMap(({ replaces }) => replaces ?? [])];
    const runners = throwing.flatMap(({ declaration }) => runnerCall(declaration)?.expression ?? []);
    const gone = [...replaced.map(({ declaration }) => declaration), ...runners];
    const ownHelpers = storedIn(file).parts.filter(({ role }) => role === "helper");
    const isHelper = (node: ts.Node): boolean => ownHelpers.some(({ declaration }) => declaration === node);
    this.stale = unusedParts(file, replaced, gone, new Set(), checker).filter((part) => !isHelper(part));
    this.options.names.free(this.stale.flatMap(declaredNames));

    const expectations = new Expectations(
      wanted.flatMap(({ entry: { source } }) => (source.kind === "generated" ? [source.shape] : [])),
      this,
    );
    const codes = wanted.map((own) => ({ ...own, code: this.codeOf(own.entry, expectations) }));
    const blocks = codes.map((own) => ({ ...own, lines: this.checkLines(own, own.code, expectations) }));
    const shapes = expectations.functions.map((own) => this.shapeLines(own, expectations));
    const modeEdits = throwing.flatMap((check) => this.throwEdits(check));
    const helpers = this.helperBlocks();

    const unused = unusedParts(file, replaced, gone, this.reused, checker);
    const dropped = this.options.dropsHelpers ? this.importHelpers(ownHelpers, [...gone, ...unused]) : [];
    const deleted = [...new Set([...removed.map(({ declaration }) => declaration), ...unused, ...dropped])];
    const added = groupBy(
      blocks.filter(({ replaces }) => !replaces),
      ({ container }) => container,
    );
    const additions = [...added].map(([container, own]) =>
      this.insertChecks(
        container,
        own.flatMap(({ alias, lines }) => [alias, lines]),
        deleted,
      ),
    );
    const edits = [
      ...blocks.flatMap(({ replaces, lines }) => (replaces ? this.replaceCheck(replaces, lines) : [])),
      ...modeEdits,
      ...removeGenerated(file, deleted, replaced),
      ...additions,
      ...(shapes.length + helpers.length > 0
        ? [appendLines(file, joinBlocks([...shapes, ...helpers]), this.style)]
        : []),
    ];
    return { edits, gone: [...gone, ...deleted], text: edits.map(({ text }) => text).join("\n") };
  }

  private codeOf({ source, functionName, typeText }: Entry, expectations: Expectations): Code {
    return source.kind === "generated"
      ? expectations.of(source.shape, functionName.replace(/^[a-z]+/, ""))
      : validatorCode(source, typeText, this);
  }

  private checkLines({ entry, replaces }: Wanted, code: Code, expectations: Expectations): string[] {
    const { functionName, typeText, path, mode, source } = entry;
    const { style } = this;
    const runner = this.helper(`${mode}OnMismatch`);
    const first = ["value", path === undefined ? "path" : quoted(path, style), functionName];
    // A list or an object opens on the line of the call.
    const call =
      code.items.length > 0
        ? around(`${runner}(${first.join(", ")}, `, code, ")")
        : callOf(runner, [...first.map(plain), code]);
    const tie = source.kind !== "generated" && source.tie ? ` satisfies ${source.tie}` : "";
    const isExported = replaces
      ? hasModifier(replaces.declaration, ts.SyntaxKind.ExportKeyword)
      : this.options.isShared;
    const head = `${isExported ? "export " : ""}function ${functionName}(value: unknown${path === undefined ? ", path: string" : ""}): ${typeText}`;
    const lines = blockLines(head, linesOf(around("return ", call, tie + style.semicolon), style, 1), style);
    const basis = source.kind === "generated" ? expectations.fingerprintOf(source.shape) : "by validator";
    return [markerFor(`check ${basis}, ${mode}s`, lines), ...lines];
  }

  private shapeLines({ name, shape, code }: ShapeFunction, expectations: Expectations): string[] {
    const { style } = this;
    const lines = blockLines(
      `function ${name}(): ${this.helper("Expected")}`,
      linesOf(around("return ", code, style.semicolon), style, 1),
      style,
    );
    return [markerFor(`shape ${expectations.fingerprintOf(shape)}`, lines), ...lines];
  }

  private helperBlocks(): string[][] {
    const handler = this.options.isShared
      ? this.file.statements.flatMap(declaredNames).find((name) => name === HANDLER)
      : undefined;
    const reporter = (): string =>
      this.options.imports.reporter() ??
      handler ??
      (this.knows("console", "warn") ? `${this.global("console")}.warn` : this.helper("warnOnConsole"));
    const written = new Map<Helper, string[]>();
    // Writing a helper can ask for further ones.
    for (const helper of this.helpers.keys()) {
      const [first = "", ...rest] = helperLines(helper, this, reporter);
      const lines = [this.options.isShared ? `export ${first}` : first, ...rest];
      written.set(helper, [markerFor(`helper ${helper}`, lines), ...lines]);
    }
    return HELPER_NAMES.map((helper) => written.get(helper) ?? []).filter(({ length }) => length > 0);
  }

  /** Gives the declarations that can go then. */
  private importHelpers(own: readonly StoredPart[], gone: readonly ts.Node[]): ts.Statement[] {
    const declarations = own.map(({ declaration }) => declaration);
    for (const { key, name } of own) {
      const isUsed = referencesInFile(name, this.checker).some(
        (use) => ![...gone, ...declarations].some((node) => contains(node, use)),
      );
      const helper = HELPER_NAMES.find((known) => known === key);
      if (isUsed && helper) this.helper(helper);
    }
    return declarations;
  }

  private throwEdits({ declaration, format }: StoredCheck): Edit[] {
    const runner = runnerCall(declaration)?.expression;
    if (!runner || format.kind !== "marked") return [];
    const { start, end, text } = format.marker;
    return [
      { file: this.file, start, end, text: text.replace(", warns", ", throws") },
      replace(runner, this.helper("throwOnMismatch")),
    ];
  }

  /** Comments between the marker and the function stay. */
  private replaceCheck({ declaration, format }: StoredCheck, [marker = "", ...lines]: readonly string[]): Edit[] {
    const { file } = this;
    const textOf = (some: readonly string[]): string => onNewLines(some, indentOf(declaration), this.style).trimStart();
    if (format.kind === "marked")
      return [{ ...format.marker, file, text: marker }, replace(declaration, textOf(lines))];
    return [{ file, ...spanOfGenerated(declaration), text: textOf([marker, ...format.entry.directives, ...lines]) }];
  }

  /** After the checks that the block has, so that their parts stay below. */
  private insertChecks(
    container: StatementList,
    blocks: readonly (readonly string[])[],
    deleted: readonly ts.Node[],
  ): Edit {
    const lines = joinBlocks(blocks);
    const last = storedIn(this.file).checks.findLast(
      ({ declaration, format }) =>
        format.kind === "marked" && declaration.parent === container && !deleted.includes(declaration),
    );
    return last
      ? insert(
          this.file,
          afterTrailingComments(this.file, last.declaration.end),
          onNewLines(["", ...lines], indentOf(last.declaration), this.style),
        )
      : appendLines(container, lines, this.style);
  }
}

function joinBlocks(blocks: readonly (readonly string[])[]): string[] {
  return blocks
    .filter(({ length }) => length > 0)
    .flatMap((block) => ["", ...block])
    .slice(1);
}
