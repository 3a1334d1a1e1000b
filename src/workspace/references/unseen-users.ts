import { posix as path } from "node:path";
import ts from "typescript";
import { firstDefined, groupBy } from "../../collections.js";
import { refuse, type Refusal } from "../../edits/plan.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { isComponent } from "../components.js";
import { manifestAbove } from "../file-kinds.js";
import { fileByRealName, realNameOf } from "../files.js";
import type { Layout } from "../layout.js";
import type { Link } from "../links.js";
import type { LintedTexts } from "../linted-texts.js";
import { exportersOf, importsOf } from "../modules/import-graph.js";
import type { Workspace } from "../workspace.js";
import { exportsOf, importOfChange, isRetyped, linksInto, parsedImporter, partThatTakes } from "./imports-of-change.js";
import { projectsReached, sameNodesIn } from "./other-projects.js";
import { dependentsReach, reachFrom } from "./reach.js";

/** An import that may lead to the declaration, although no program shows it. No search or trial would see that file's uses. */
export function whyUsersAreUnseen(
  declaration: ts.Node,
  program: ts.Program,
  workspace: Workspace,
): Refusal | undefined {
  const { layout } = workspace.around(program);
  if (!layout) return undefined;
  const programs = projectsReached([declaration], false, program, workspace).map((view) => view.program);
  const isLost = (link: Link): boolean => !isComponent(link.importer) && !programs.some((own) => follows(link, own));
  return firstDefined(programs, (own) => {
    const nodes = sameNodesIn([declaration], own);
    const built = importOfUnknownOutput(nodes, own, layout, workspace.texts);
    if (built)
      return refuse(
        "it may be used through built output whose source is unknown",
        "Name the built file after its source, or make the change by hand.",
        built,
      );
    const lost = linksInto(dependentsReach(nodes, own), own, layout).some(isLost)
      ? firstDefined(linksInto(reachFrom(nodes, own), own, layout).filter(isLost), (link) =>
          importOfChange(link, reachFrom(nodes, own), own, workspace.texts),
        )
      : undefined;
    // A whole file stands for an augmentation, which the compiler does follow.
    return lost && !ts.isSourceFile(lost)
      ? refuse(
          "it is imported in a way that the compiler does not follow",
          "Make that import resolve to the source.",
          lost,
        )
      : undefined;
  });
}

function follows({ importer, specifier }: Link, program: ts.Program): boolean {
  const file = fileByRealName(importer, program);
  return file !== undefined && importsOf(file, program).some((own) => own.specifier.text === specifier && own.target);
}

/** A bundler may have put any export of the package into any of its files, so only the names tell. */
function importOfUnknownOutput(
  changed: readonly ts.Node[],
  program: ts.Program,
  layout: Layout,
  texts: LintedTexts,
): ts.Node | undefined {
  if (!layout.hasImportsOfOutput) return undefined;
  const reach = reachFrom(changed, program);
  const exporters = exportersOf([...reach.retyped.keys()], program);
  const packages = groupBy(exporters, (file) => manifestAbove(path.dirname(realNameOf(file))));
  return firstDefined(packages, ([manifest, files]) => {
    const exports = files.flatMap((file) => exportsOf(file, program));
    const changedNames = new Set(exports.filter((own) => isRetyped(own, reach, program)).map(({ name }) => name));
    const links = manifest === undefined || changedNames.size === 0 ? [] : layout.linksIntoOutputOf(manifest);
    return firstDefined(links, (link) => {
      // Where the guessed source exports a name, the import is taken to mean that one, and is searched like any other.
      const guessed = exportsOf(fileByRealName(link.target, program), program).filter(
        (own) => link.isBuilt || isRetyped(own, reach, program),
      );
      const unexplained = [...changedNames].filter((name) => !guessed.some((own) => own.name === name));
      if (unexplained.length === 0) return undefined;
      const importer = parsedImporter(link, program, texts);
      const wantsWhole = !link.isBuilt || unexplained.some((name) => identifiersIn(importer, name).length > 0);
      return partThatTakes((name) => unexplained.includes(name), link, importer, wantsWhole);
    });
  });
}
