import ts from "typescript";
import { mergeEdits, type Edit } from "../edits/edit.js";
import { pascalCase } from "../edits/names.js";
import type { Attempt } from "../proof/draft.js";
import { findAll } from "../syntax/walk.js";
import { editImports, isUsedOnlyIn, routeTo, type NewImport } from "../workspace/modules/import-editor.js";
import { importsOf } from "../workspace/modules/import-graph.js";
import { whyLoadOrderChanges, type NewRead, type Route, type ValueSource } from "../workspace/modules/load-order.js";
import { nameValue, type ValueName } from "../workspace/modules/value-names.js";
import { CheckImports } from "./check-writer.js";
import type { FreeNames } from "./free-names.js";
import type { Helper } from "./helpers.js";

/** A package's shared module, as its importers see it. */
export interface SharedModule {
  readonly file: ts.SourceFile;
  /** The name under which it exports the helper, if it does. */
  helper(helper: Helper): string | undefined;
}

export interface ImportOptions {
  readonly file: ts.SourceFile;
  readonly names: FreeNames;
  readonly shared?: SharedModule | undefined;
  readonly reporter?: ts.Symbol | undefined;
  /** Where the file's new checks are called. */
  readonly places: readonly ts.Node[];
}

/** What the checks of one file need from elsewhere, and the edits that make its imports say so. */
export class FileImports implements CheckImports {
  private readonly added = new Map<string, NewImport>();
  private readonly dropped = new Set<ts.ImportSpecifier>();
  private readonly reads: NewRead[] = [];
  private readonly held: Edit[] = [];
  private readonly values = new Map<ts.Symbol, ValueName | undefined>();

  constructor(
    private readonly options: ImportOptions,
    private readonly program: ts.Program,
  ) {}

  /** The file's name for an export of the shared module. `local` is a name that it must have. */
  fromShared(module: ts.SourceFile, exported: string, local?: string, isType = false): string {
    const { file, names, reporter } = this.options;
    const route = { ...routeTo(file, module, this.program), wanted: reporter?.valueDeclaration?.getSourceFile() };
    const count = this.added.size;
    const name = this.fromModule(route, exported, local, isType, () =>
      names.claim(exported, [`shared${pascalCase(exported)}`]),
    );
    if (this.added.size > count && !isType) this.reads.push(this.readOf(exported, route, [file.endOfFileToken]));
    return name;
  }

  /** The file's name for an export. It is asked to `claim` one where it has none. */
  fromModule(route: Route, exported: string, local: string | undefined, isType: boolean, claim: () => string): string {
    const existing = importsOf(this.options.file, this.program)
      .filter(({ target, specifier }) => (route.target ? target === route.target : specifier.text === route.specifier))
      .flatMap(({ node }) => findAll(node, ts.isImportSpecifier))
      .filter(
        (own) => (own.propertyName ?? own.name).text === exported && (isType || !ts.isTypeOnlyImportDeclaration(own)),
      )
      .map(({ name }) => name.text);
    const added = [...this.added.values()].filter(
      (own) => own.exported === exported && own.route.specifier === route.specifier,
    );
    const known = [...existing, ...added.map((own) => own.local)].find((name) => name === (local ?? name));
    const name = known ?? local ?? claim();
    if (known === undefined) this.added.set(name, { route, exported, local: name, isType });
    return name;
  }

  helper(helper: Helper, local?: string): string | undefined {
    const { shared } = this.options;
    const exported = shared?.helper(helper);
    return shared && exported !== undefined
      ? this.fromShared(shared.file, exported, local, helper === "Expected")
      : undefined;
  }

  nameObject(symbol: ts.Symbol): string | undefined {
    return this.nameValue(symbol, (name) => !whyLoadOrderChanges(this.readOf(name.text, name.source)))?.text;
  }

  reporter(): string | undefined {
    const { reporter: symbol, file } = this.options;
    const name = symbol && this.nameValue(symbol, () => true);
    const source = name?.source.kind === "import" ? { ...name.source, wanted: name.source.target } : undefined;
    if (name && source) this.reads.push(this.readOf(name.text, source, [file.endOfFileToken]));
    return name?.text;
  }

  /** A name for the value at the top level of the file. The caller judges how it loads. */
  nameValue(symbol: ts.Symbol, isUsable: (name: ValueName) => boolean): ValueName | undefined {
    if (this.values.has(symbol)) return this.values.get(symbol);
    const found = nameValue(symbol, this.options.file.endOfFileToken, this.program);
    const { added, dropped } = found?.change ?? {};
    const isFree = !added || dropped !== undefined || !this.options.names.isTaken(added.local);
    const name = found?.change && isFree && isUsable(found) ? found : undefined;
    this.values.set(symbol, name);
    if (!name) return undefined;
    if (added) this.added.set(dropped ? added.local : this.options.names.claim(added.local), added);
    if (dropped) this.dropped.add(dropped);
    if (!added) this.held.push(...name.edits);
    return name;
  }

  /** `gone` is the code that is taken out, and `text` the code that is put in. */
  attempt(gone: readonly ts.Node[], text: string): Attempt {
    const spelled = new Set(text.split(/[^\p{L}\p{N}_$]+/u));
    const isDropped = (specifier: ts.ImportSpecifier): boolean =>
      this.dropped.has(specifier) || (!spelled.has(specifier.name.text) && isUsedOnlyIn(gone)(specifier));
    const { file, shared, reporter } = this.options;
    const logger = shared && reporter?.valueDeclaration?.getSourceFile();
    const edits = editImports(file, this.program, [...this.added.values()], isDropped, logger);
    return { edits: mergeEdits([this.held, edits]), reads: this.reads };
  }

  private readOf(name: string, source: ValueSource, places = this.options.places): NewRead {
    return { name, places, source, program: this.program };
  }
}
