import { posix as path } from "node:path";
import ts from "typescript";
import { firstDefined, groupBy } from "../../collections.js";
import { refuse, type Refusal } from "../../edits/refusal.js";
import { calleePath } from "../../syntax/expressions.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { isComponent } from "../components.js";
import { manifestAbove } from "../file-kinds.js";
import { fileByRealName, realNameOf } from "../files.js";
import type { Layout } from "../layout.js";
import type { Link } from "../links.js";
import { exportersOf } from "../modules/import-graph.js";
import type { Workspace } from "../workspace.js";
import {
  exportsOf,
  follows,
  importsOfChange,
  isRetyped,
  parsedImporter,
  partThatTakes,
  type ImportOfChange,
} from "./imports-of-change.js";
import { projectsReached, sameNodesIn } from "./other-projects.js";
import { reachFrom } from "./reach.js";

/* The users of a declaration that no search and no trial can see. */

/** An import that may lead to the declaration, although no program shows it. */
export function whyUsersAreUnseen(
  declaration: ts.Node,
  program: ts.Program,
  workspace: Workspace,
): Refusal | undefined {
  const { layout } = workspace.around(program);
  if (!layout) return undefined;
  const views = projectsReached([declaration], false, program, workspace);
  const isLost = (link: Link): boolean =>
    !isComponent(link.importer) && !views.some((view) => follows(link, view.program));
  return firstDefined(views, (view) => {
    const nodes = sameNodesIn([declaration], view.program);
    const built = importOfUnknownOutput(nodes, view.program, layout);
    if (built)
      return refuse(
        "it may be used through built output whose source is unknown",
        "Name the built file after its source, or make the change by hand.",
        built,
      );
    // The search for uses finds an untyped `require` in a program's own files.
    const isSearched = ({ link, taken }: ImportOfChange): boolean =>
      ts.isCallExpression(taken) &&
      calleePath(taken) === "require" &&
      link.specifier.startsWith(".") &&
      fileByRealName(link.importer, view.program) !== undefined;
    const lost = [...importsOfChange(nodes, view, layout, isLost)].find((own) => !isSearched(own));
    return (
      lost &&
      refuse(
        "it is imported in a way that the compiler does not follow",
        "Make that import resolve to the source.",
        lost.taken,
      )
    );
  });
}

/** A bundler may have put any export of the package into any of its files, so only the names tell. */
function importOfUnknownOutput(changed: readonly ts.Node[], program: ts.Program, layout: Layout): ts.Node | undefined {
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
      const importer = parsedImporter(link, program, layout.texts);
      const wantsWhole = !link.isBuilt || unexplained.some((name) => identifiersIn(importer, name).length > 0);
      return partThatTakes((name) => unexplained.includes(name), link, importer, wantsWhole);
    });
  });
}
