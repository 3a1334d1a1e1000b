import ts from "typescript";
import { around, inOneLine, linesOf, type Code } from "../../../checks/code.js";
import type { Validator } from "../../../checks/entry.js";
import type { FileImports } from "../../../checks/file-imports.js";
import type { FreeNames } from "../../../checks/free-names.js";
import { coreOf, innerShapesOf, type Shape } from "../../../checks/shape.js";
import { firstDefined, once } from "../../../collections.js";
import { afterTrailingComments, startWithComments } from "../../../edits/comments.js";
import { insert, type Edit } from "../../../edits/edit.js";
import { onNewLines, startsLine, styleOf, type FileStyle } from "../../../edits/file-style.js";
import { camelCase } from "../../../edits/names.js";
import { semicolonAbove } from "../../../edits/semicolons.js";
import { isStrictFlagOn, resolveAlias } from "../../../syntax/types/symbols.js";
import { isModule, isProjectFile } from "../../../workspace/files.js";
import { codeStart } from "../../../workspace/modules/import-editor.js";
import { importsOf } from "../../../workspace/modules/import-graph.js";
import { whyNotToLoad, type NewRead, type Route } from "../../../workspace/modules/load-order.js";
import { cycleOf, importedNames } from "../../../workspace/modules/running-imports.js";
import type { CheckedCast } from "../casts/draft.js";
import { buildsSchema } from "../casts/schemas.js";
import { prefersCapitals, schemasOf, zodOf } from "./project-schemas.js";
import { canZodSay, schemaCode, tiedSchemaCode, type SchemaSite } from "./schema-code.js";

/** A constant of the file, or an import. */
interface Named {
  readonly name: string;
  /** How far the file must have run for it to be set. */
  readonly setAt: number;
}

/** Writes one file's new Zod schemas. They are the user's own, and stand near the top, as constants are not hoisted. */
export class SchemaWriter implements SchemaSite {
  readonly edits: Edit[] = [];
  readonly reads: NewRead[] = [];
  readonly style: FileStyle;
  readonly isLoose: boolean;
  private readonly checker: ts.TypeChecker;
  private readonly zod = once(() => zodOf(this.file, this.program));
  private readonly schemas = new Map<ts.Symbol | string, Named>();
  /** The cast that is being served, and what the schema that is being written needs. */
  private place: ts.Node;
  private needed: number[] = [];

  constructor(
    private readonly file: ts.SourceFile,
    private readonly names: FreeNames,
    private readonly imports: FileImports,
    private readonly program: ts.Program,
  ) {
    this.checker = program.getTypeChecker();
    this.style = styleOf(file);
    this.isLoose = !isStrictFlagOn(program.getCompilerOptions(), "strictNullChecks");
    this.place = file;
  }

  get major(): number {
    return this.zod()?.major ?? 4;
  }

  /** By a schema that the project has for just this type. */
  existingFor({ cast, target }: CheckedCast): Validator | undefined {
    const schema = this.existing(target, undefined);
    return schema && this.validatorOf(schema, cast.node);
  }

  /** Nothing for a type that Zod can't say, or that the top of the file can't name. */
  validatorFor({ cast, source, container, name }: CheckedCast, typeText: string, stem: string): Validator | undefined {
    if (source.kind !== "generated" || container !== this.file || !isModule(this.file) || !canZodSay(source.shape))
      return undefined;
    const { shape } = source;
    this.place = cast.node;
    // A constant for `string` would say nothing.
    if (name.kind === "shared" && innerShapesOf(coreOf(shape)).length === 0)
      return { kind: "zod", outerTypes: [], call: `${inOneLine(schemaCode(shape, this))}.safeParse(value)` };
    const symbol = "symbol" in shape && shape.symbol?.name === typeText ? shape.symbol : undefined;
    const schema = this.declare(symbol ?? typeText, stem, () => tiedSchemaCode(shape, typeText, this, symbol));
    return { ...this.validatorOf(schema, cast.node), tie: `${this.z()}.infer<typeof ${schema.name}>` };
  }

  z(): string {
    const specifier = this.zod()?.specifier ?? "zod";
    const whole = importsOf(this.file, this.program)
      .flatMap(({ node, specifier: own }) =>
        own.text === specifier && ts.isImportDeclaration(node) && node.importClause
          ? importedNames(node.importClause)
          : [],
      )
      .find(({ parent }) => !ts.isImportSpecifier(parent) && !ts.isTypeOnlyImportDeclaration(parent));
    // Packages come before the project's own modules.
    const beside = importsOf(this.file, this.program).findLast(
      ({ node, target }) => node.end <= codeStart(this.file) && !(target && isProjectFile(target, this.program)),
    );
    const route: Route = { kind: "import", specifier, target: undefined, position: beside?.node.pos ?? -1, beside };
    return whole?.text ?? this.imports.fromModule(route, "z", undefined, false, () => this.names.claim("z", ["zod"]));
  }

  named(shape: Shape): string | undefined {
    const symbol = "symbol" in shape ? shape.symbol : undefined;
    if (!symbol || (shape.kind === "union" && shape.holder)) return undefined;
    const found = this.checker.resolveName(symbol.name, this.file.endOfFileToken, ts.SymbolFlags.Type, false);
    const tie = found && resolveAlias(found, this.checker) === symbol ? symbol.name : undefined;
    const schema =
      this.existing(this.checker.getDeclaredTypeOfSymbol(symbol), symbol) ??
      this.declare(symbol, symbol.name, () => tiedSchemaCode(shape, tie, this, symbol));
    this.needed.push(schema.setAt);
    return schema.name;
  }

  nameObject(symbol: ts.Symbol): string | undefined {
    const object = this.atLoad(symbol);
    if (object) this.needed.push(object.setAt);
    return object?.name;
  }

  private validatorOf({ name, setAt }: Named, place: ts.Node): Validator {
    this.reads.push({ name, places: [place], source: { kind: "local", setAt }, program: this.program });
    return { kind: "zod", outerTypes: [], call: `${name}.safeParse(value)` };
  }

  private existing(type: ts.Type, declared: ts.Symbol | undefined): Named | undefined {
    return firstDefined(schemasOf(type, declared, this.program), (symbol) => this.atLoad(symbol));
  }

  /** A value that can be read while the file loads. */
  private atLoad(symbol: ts.Symbol): Named | undefined {
    const { file, program } = this;
    const inertPackage = { name: "zod", calls: (call: ts.CallExpression) => buildsSchema(call, this.checker) };
    const found = this.imports.nameValue(symbol, ({ text: name, source }) => {
      if (source.kind !== "import") return true;
      const leadsBack = source.target !== undefined && cycleOf(file, program).has(source.target);
      return (
        !leadsBack &&
        !whyNotToLoad({ name, places: [file.endOfFileToken], source: { ...source, inertPackage }, program })
      );
    });
    return found && { name: found.text, setAt: found.source.kind === "local" ? found.source.setAt : 0 };
  }

  /** Below what it needs, and below its type where that comes before the cast. */
  private declare(key: ts.Symbol | string, stem: string, write: () => Code): Named {
    const known = this.schemas.get(key);
    if (known) return known;
    const { file, style } = this;
    const outer = this.needed;
    this.needed = [];
    const code = write();
    const type =
      typeof key === "string"
        ? undefined
        : key.declarations?.find((node) => node.parent === file && node.end <= this.place.pos);
    const setAt = Math.max(codeStart(this.file), type?.end ?? 0, ...this.needed);
    this.needed = outer;
    const name = this.names.claim(`${prefersCapitals(this.program) ? stem : camelCase(stem)}Schema`);
    const lines = linesOf(around(`const ${name} = `, code, semicolonAbove(file, setAt)), style, 0);
    this.edits.push(this.insertAt(setAt, lines));
    this.schemas.set(key, { name, setAt });
    return { name, setAt };
  }

  /** With an empty line on both sides. */
  private insertAt(position: number, lines: readonly string[]): Edit {
    const { file, style } = this;
    const next = file.statements.find(({ pos }) => pos >= position);
    const start = next && startWithComments(next);
    if (start === undefined || !startsLine(file, start))
      return insert(file, afterTrailingComments(file, position), onNewLines(["", ...lines, ""], "", style));
    const hasGap = /\n\s*\n$/.test(file.text.slice(position, start)) || this.edits.some((edit) => edit.start === start);
    return insert(file, start, [...(hasGap ? [] : [""]), ...lines, "", ""].join(style.newline));
  }
}
