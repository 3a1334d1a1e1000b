import ts from "typescript";
import type { Entry } from "../../../checks/entry.js";
import { HANDLER, HELPER_NAMES, type Helper } from "../../../checks/helpers.js";
import { checkSiteIn } from "../../../checks/placement.js";
import { mayBeCyclic, otherNames } from "../../../checks/region-writer.js";
import { regionLines } from "../../../checks/region.js";
import { helpersIn, sharedModuleHead, sharedRegion } from "../../../checks/shared-module.js";
import { writeChecks } from "../../../checks/write-checks.js";
import { insert, isNewFile, type Edit } from "../../../edits/edit.js";
import { styleOf } from "../../../edits/file-style.js";
import { freshName, isGlobalName } from "../../../edits/names.js";
import { declaredIdentifiers } from "../../../syntax/declarations.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { editImports, importStatements, routeTo, type NewImport } from "../../../workspace/modules/import-editor.js";
import { importedNames } from "../../../workspace/modules/running-imports.js";
import { specifierFor } from "../../../workspace/modules/specifiers.js";
import { storedRegions, type StoredRegion } from "../casts/stored-checks.js";
import { importsForType, type TypeImport } from "./portable-types.js";

/** Collects the checks and helpers of a package's shared module, and writes the module or its region. */
export class ModuleWriter {
  private readonly entries: { entry: Entry; type: ts.Type }[];
  private readonly helpers: Set<Helper>;
  private readonly newImports: TypeImport[] = [];
  /** What each name outside the region stands for. */
  private readonly bound = new Map<string, ts.Symbol | undefined>([[HANDLER, undefined]]);

  private constructor(
    readonly file: ts.SourceFile,
    private readonly stored: StoredRegion | undefined,
    /** The module, or else the file whose style a new one takes. */
    private readonly model: ts.SourceFile,
    private readonly program: ts.Program,
    private readonly mayImport: (file: ts.SourceFile) => boolean,
  ) {
    const checker = program.getTypeChecker();
    this.helpers = new Set(stored ? helpersIn(stored.region) : []);
    this.entries = (stored?.region.entries ?? []).flatMap(({ type }, index) => {
      const entry = stored?.entries[index];
      return entry ? [{ entry, type: checker.getTypeFromTypeNode(type) }] : [];
    });
    const outside = stored ? model.statements.filter((statement) => !stored.region.statements.includes(statement)) : [];
    for (const statement of outside) {
      const clause = ts.isImportDeclaration(statement) ? statement.importClause : undefined;
      for (const name of clause ? importedNames(clause) : declaredIdentifiers(statement))
        this.bound.set(name.text, referencedSymbol(name, checker));
    }
  }

  /** Nothing where the module's own region must not be written again. */
  static open(
    file: ts.SourceFile,
    model: ts.SourceFile,
    program: ts.Program,
    mayImport: (file: ts.SourceFile) => boolean,
  ): ModuleWriter | undefined {
    if (isNewFile(file)) return new ModuleWriter(file, undefined, model, program, mayImport);
    const stored = storedRegions(file, program).find(({ region }) => region === sharedRegion(file));
    return stored && !stored.obstacle && stored.stale.length === 0
      ? new ModuleWriter(file, stored, file, program, mayImport)
      : undefined;
  }

  offer(helper: Helper): string {
    this.helpers.add(helper);
    return helper;
  }

  /** The name of the module's check that does the same. Nothing for one that has to stay where it is. */
  adopt(entry: Entry, typeNode: ts.TypeNode): string | undefined {
    // A schema or guard would have to be imported at run time, and could lead back to the importer.
    if (entry.source.kind !== "generated") return undefined;
    const type = this.program.getTypeChecker().getTypeFromTypeNode(typeNode);
    const isSame = ({ path, mode, directives }: Entry): boolean =>
      path === entry.path && mode === entry.mode && directives.join() === entry.directives.join();
    const known = this.entries.find((other) => other.type === type && isSame(other.entry));
    if (known) {
      if (mayBeCyclic(entry)) known.entry = { ...known.entry, source: entry.source };
      return known.entry.functionName;
    }
    const imports = importsForType(typeNode, this.program);
    const clashes = ({ local, symbol }: TypeImport): boolean =>
      this.bound.has(local) ? this.bound.get(local) !== symbol : this.isTaken(local);
    if (!imports || imports.some((own) => clashes(own) || (own.target && !this.mayImport(own.target))))
      return undefined;
    for (const own of imports) {
      if (!this.bound.has(own.local)) this.newImports.push(own);
      this.bound.set(own.local, own.symbol);
    }
    const stem = entry.functionName.replace(/^[a-z]+|\d+$/g, "");
    const functionName = freshName(entry.functionName, (name) => this.isTaken(name), [
      `checked${stem}`,
      ...otherNames(stem, entry.mode),
    ]);
    this.entries.push({ entry: { ...entry, functionName }, type });
    return functionName;
  }

  edits(): Edit[] {
    const { model, program, stored } = this;
    const style = styleOf(model);
    const claimed = new Set<string>();
    const { knowsConsole, needsBrackets } = checkSiteIn(model, program, claimed);
    const claimName = (wanted: string, alternatives?: readonly string[]): string => {
      // Importers know the helpers by these names.
      const isHelper = HELPER_NAMES.some((helper) => helper === wanted) && !claimed.has(wanted);
      const name = isHelper ? wanted : freshName(wanted, (own) => claimed.has(own) || this.isTaken(own), alternatives);
      claimed.add(name);
      return name;
    };
    const global = (name: string): string => (this.bound.has(name) ? `globalThis.${name}` : name);
    const site = {
      style,
      knowsConsole,
      needsBrackets,
      isInFunction: false,
      offeredHelpers: [...this.helpers],
      claimName,
      global,
    };
    const region = regionLines(
      writeChecks(
        this.entries.map(({ entry }) => entry),
        site,
      ),
    );
    const added = this.newImports.map((own) => this.importOf(own));
    if (stored) {
      const { start, end } = stored.region;
      return [...editImports(model, program, added), { file: model, start, end, text: region.join(style.newline) }];
    }
    const blocks = [importStatements(added, style), sharedModuleHead(style, knowsConsole), region];
    const lines = blocks.filter((block) => block.length > 0).flatMap((block) => [...block, ""]);
    return [insert(this.file, 0, lines.join(style.newline))];
  }

  private isTaken(name: string): boolean {
    const isEntry = this.entries.some(({ entry }) => entry.functionName === name);
    return (
      isEntry ||
      this.bound.has(name) ||
      HELPER_NAMES.some((helper) => helper === name) ||
      isGlobalName(name, this.program.getTypeChecker())
    );
  }

  private importOf({ local, exported, specifier, target }: TypeImport): NewImport {
    const { model, program, file } = this;
    const from = specifier ?? specifierFor(model, target?.fileName ?? "", program, file.fileName);
    return { route: { ...routeTo(model, from, program), target }, exported, local, isType: true };
  }
}
