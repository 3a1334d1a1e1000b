import ts from "typescript";
import { freshName, isNameTaken, pascalCase } from "../edits/names.js";
import type { Attempt } from "../proof/draft.js";
import { editImports, isUsedOnlyIn, routeTo } from "../workspace/modules/import-editor.js";
import { importsOf } from "../workspace/modules/import-graph.js";

/** What one file takes from the shared module, and the edits that make its imports say so. */
export class SharedImports {
  private readonly wanted = new Map<string, string>();
  private readonly existing: readonly ts.ImportSpecifier[];

  constructor(
    private readonly file: ts.SourceFile,
    private readonly module: ts.SourceFile,
    private readonly program: ts.Program,
    private readonly claimed: Set<string>,
    /** Names that the file declares now, and will not afterwards. */
    private readonly freed: ReadonlySet<string> = new Set(),
  ) {
    this.existing = importsOf(file, program).flatMap(({ node, target }) => {
      const bindings = target === module && ts.isImportDeclaration(node) ? node.importClause?.namedBindings : undefined;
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

  /** `replaced` is the code that is written again. `isAlsoDropped` tells the other imports that go. */
  attempt(replaced: readonly ts.Node[], isAlsoDropped: (specifier: ts.ImportSpecifier) => boolean): Attempt {
    const { file, module, program } = this;
    const route = routeTo(file, module, program);
    const added = [...this.wanted]
      .filter(([exported]) => !this.specifierOf(exported))
      .map(([exported, local]) => ({ route, exported, local }));
    const isDropped = (specifier: ts.ImportSpecifier): boolean =>
      this.existing.includes(specifier)
        ? ![...this.wanted.values()].includes(specifier.name.text) && isUsedOnlyIn(replaced)(specifier)
        : isAlsoDropped(specifier);
    return {
      edits: editImports(file, program, added, isDropped),
      reads: added
        .slice(0, 1)
        .map(({ exported }) => ({ name: exported, places: [file.endOfFileToken], source: route, program })),
    };
  }

  private specifierOf(exported: string): ts.ImportSpecifier | undefined {
    return this.existing.find(({ name, propertyName }) => (propertyName ?? name).text === exported);
  }
}
