import ts from "typescript";
import { insertBefore, type Edit } from "../edits/edit.js";
import { styleOf } from "../edits/file-style.js";
import { freshName, isNameTaken, pascalCase } from "../edits/names.js";
import { identifiersIn } from "../syntax/name-index.js";
import { contains } from "../syntax/walk.js";
import { insertAtTop, insertImport, namedImport, relativeSpecifier } from "../workspace/modules/import-edits.js";
import { importsOf } from "../workspace/modules/import-graph.js";
import { isInImportCycle } from "../workspace/modules/module-loading.js";
import { dropImports } from "../workspace/modules/unused-imports.js";

/** What one file takes from the shared module, and the edits that make its imports say so. */
export class SharedImports {
  private readonly wanted = new Map<string, string>();
  private readonly existing: readonly ts.ImportSpecifier[];

  constructor(
    private readonly file: ts.SourceFile,
    private readonly moduleName: string,
    private readonly program: ts.Program,
    private readonly claimed: Set<string>,
    /** Names that the file declares now, and will not afterwards. */
    private readonly freed: ReadonlySet<string> = new Set(),
  ) {
    this.existing = importsOf(file, program).flatMap(({ node, target }) => {
      const bindings =
        target?.fileName === moduleName && ts.isImportDeclaration(node) ? node.importClause?.namedBindings : undefined;
      return bindings && ts.isNamedImports(bindings) ? [...bindings.elements] : [];
    });
  }

  /** The file's name for the export. */
  take(exported: string): string {
    const known = this.wanted.get(exported) ?? this.specifierOf(exported)?.name.text;
    const isTaken = (name: string): boolean =>
      this.claimed.has(name) || (!this.freed.has(name) && isNameTaken(name, this.file, this.program.getTypeChecker()));
    const name = known ?? freshName(exported, isTaken, [`shared${pascalCase(exported)}`]);
    this.claimed.add(name);
    this.wanted.set(exported, name);
    return name;
  }

  /** `replaced` is the code that is written again. `others` are the other edits of the file's imports. */
  edits(replaced: readonly ts.Node[], others: readonly Edit[] = []): Edit[] {
    const { file, program } = this;
    const added = [...this.wanted]
      .filter(([exported]) => !this.specifierOf(exported))
      .map(([exported, name]) => (exported === name ? name : `${exported} as ${name}`))
      .sort();
    const isUnused = (specifier: ts.ImportSpecifier): boolean =>
      this.existing.includes(specifier) &&
      ![...this.wanted.values()].includes(specifier.name.text) &&
      identifiersIn(file, specifier.name.text).every((use) =>
        [specifier, ...replaced].some((node) => contains(node, use)),
      );
    const dropped = replaced.length > 0 ? dropImports(file, isUnused, program) : [];
    const first = this.existing.find((specifier) => !isUnused(specifier));
    if (added.length === 0) return dropped;
    if (first) {
      const gap = /\r?\n[ \t]*$/.exec(file.text.slice(first.pos, first.getStart()))?.[0] ?? " ";
      return [...dropped, insertBefore(first, added.map((name) => `${name},${gap}`).join(""))];
    }
    const stays = (node: ts.Node): boolean =>
      ![...dropped, ...others].some(({ start, end }) => start < node.end && node.end <= end);
    const statement = namedImport("import", added, relativeSpecifier(file, this.moduleName, program), styleOf(file));
    return [
      isInImportCycle(file, program) ? insertAtTop(file, statement) : insertImport(file, statement, undefined, stays),
      ...dropped,
    ];
  }

  private specifierOf(exported: string): ts.ImportSpecifier | undefined {
    return this.existing.find(({ name, propertyName }) => (propertyName ?? name).text === exported);
  }
}
