import ts from "typescript";
import { CheckWriter } from "../../../checks/check-writer.js";
import type { Entry } from "../../../checks/entry.js";
import { SharedModule } from "../../../checks/file-imports.js";
import { FreeNames } from "../../../checks/free-names.js";
import type { Helper } from "../../../checks/helpers.js";
import { innerShapesOf, type Shape } from "../../../checks/shape.js";
import { SHARED_MODULE_HEAD } from "../../../checks/shared-module.js";
import { closureOf } from "../../../collections.js";
import { applyEdits, insert, isNewFile, type Edit } from "../../../edits/edit.js";
import { styleOf } from "../../../edits/file-style.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { findAll } from "../../../syntax/walk.js";
import { editImports, importStatements, routeTo, type NewImport } from "../../../workspace/modules/import-editor.js";
import { specifierFor } from "../../../workspace/modules/specifiers.js";
import { exportName } from "../../../workspace/modules/value-names.js";
import { otherNames } from "../casts/check-functions.js";
import { currentChecks } from "../casts/stored-checks.js";
import { importsForType, type TypeImport } from "./portable-types.js";

/** What a package's shared module may take from the package. */
export interface ModuleLimits {
  readonly reporter: ts.Symbol | undefined;
  readonly mayImportTypes: (file: ts.SourceFile) => boolean;
  readonly mayLoad: (file: ts.SourceFile) => boolean;
}

/** Collects the checks and helpers that join a package's shared module, and writes them. */
export class ModuleWriter implements SharedModule {
  private readonly checker: ts.TypeChecker;
  private readonly names: FreeNames;
  private readonly writer: CheckWriter;
  private readonly checks: (Pick<Entry, "functionName" | "path" | "mode"> & { readonly type: ts.Type })[];
  private readonly added = new Map<string, NewImport>();
  /** What each imported name stands for. */
  private readonly bound = new Map<string, ts.Symbol | undefined>();

  constructor(
    readonly file: ts.SourceFile,
    /** The module, or else the file whose style a new one takes. */
    private readonly model: ts.SourceFile,
    private readonly limits: ModuleLimits,
    private readonly program: ts.Program,
  ) {
    this.checker = program.getTypeChecker();
    this.names = new FreeNames(file, this.checker);
    const imports = {
      helper: () => undefined,
      nameObject: (symbol: ts.Symbol) => this.nameValue(symbol, limits.mayLoad),
      reporter: () => limits.reporter && this.nameValue(limits.reporter, () => true),
    };
    this.writer = new CheckWriter({ file, style: styleOf(model), names: this.names, imports, isShared: true }, program);
    this.checks = currentChecks(file, program)
      .filter(({ state, stored }) => state === "fresh" && stored.fingerprint !== undefined)
      .map(({ stored: { name, path, mode, type } }) => ({
        functionName: name.text,
        path,
        mode,
        type: this.checker.getTypeFromTypeNode(type),
      }));
    for (const { name } of findAll(file, ts.isImportSpecifier))
      this.bound.set(name.text, referencedSymbol(name, this.checker));
  }

  helper(helper: Helper): string {
    return this.writer.helper(helper);
  }

  /** The name of the module's check that does the same. Nothing for one that has to stay where it is. */
  adopt(entry: Entry, typeNode: ts.TypeNode): string | undefined {
    // A schema or guard would have to be imported at run time, and could lead back to the importer.
    if (entry.source.kind !== "generated") return undefined;
    const type = this.checker.getTypeFromTypeNode(typeNode);
    const known = this.checks.find(
      (other) => other.type === type && other.path === entry.path && other.mode === entry.mode,
    );
    if (known) return known.functionName;
    const imports = importsForType(typeNode, this.program);
    if (!imports?.every((own) => this.mayBind(own) && (!own.target || this.limits.mayImportTypes(own.target))))
      return undefined;
    // Here it would have to spell an enum's values again.
    const lacksObject = (shape: Shape): boolean =>
      shape.kind === "union" && shape.holder !== undefined && !this.importOf(shape.holder.symbol, this.limits.mayLoad);
    if ([...closureOf([entry.source.shape], innerShapesOf)].some(lacksObject)) return undefined;
    for (const own of imports.filter(({ local }) => !this.bound.has(local))) this.bind(own, true);
    const stem = entry.functionName.replace(/^[a-z]+|\d+$/g, "");
    const functionName = this.names.claim(entry.functionName, [`checked${stem}`, ...otherNames(stem, entry.mode)]);
    this.checks.push({ ...entry, functionName, type });
    this.writer.add({ ...entry, functionName }, this.file);
    return functionName;
  }

  edits(): Edit[] {
    const { file, program } = this;
    const { edits } = this.writer.write();
    const added = [...this.added.values()];
    if (!isNewFile(file))
      return [...editImports(file, program, added, ({ name }) => this.added.has(name.text)), ...edits];
    const { newline } = this.writer.style;
    const imports = importStatements(added, this.writer.style);
    const head = [...imports, ...(imports.length > 0 ? [""] : []), SHARED_MODULE_HEAD].join(newline);
    return [insert(file, 0, head + applyEdits("", edits) + newline)];
  }

  private importOf(symbol: ts.Symbol, mayLoad: ModuleLimits["mayLoad"]): TypeImport | undefined {
    const target = symbol.valueDeclaration?.getSourceFile();
    const module = target && this.checker.getSymbolAtLocation(target);
    const exported = module && exportName(module, symbol, this.checker);
    const own =
      exported === undefined
        ? undefined
        : {
            local: exported === "default" ? symbol.name.replace(/^default$/, "report") : exported,
            exported,
            symbol,
            target,
            specifier: undefined,
          };
    return own && target && this.mayBind(own) && mayLoad(target) ? own : undefined;
  }

  private nameValue(symbol: ts.Symbol, mayLoad: ModuleLimits["mayLoad"]): string | undefined {
    const own = this.importOf(symbol, mayLoad);
    if (!own) return undefined;
    const isValue = findAll(this.file, ts.isImportSpecifier).some(
      (node) => node.name.text === own.local && !ts.isTypeOnlyImportDeclaration(node),
    );
    if (!isValue) this.bind(own, false);
    return own.local;
  }

  private mayBind({ local, symbol }: TypeImport): boolean {
    return this.bound.has(local) ? this.bound.get(local) === symbol : !this.names.isTaken(local);
  }

  private bind({ local, exported, symbol, specifier, target }: TypeImport, isType: boolean): void {
    const { model, program, file } = this;
    const from = specifier ?? specifierFor(model, target?.fileName ?? "", program, file.fileName);
    if (!this.bound.has(local)) this.names.claim(local);
    this.bound.set(local, symbol);
    this.added.set(local, { route: { ...routeTo(model, from, program), target }, exported, local, isType });
  }
}
