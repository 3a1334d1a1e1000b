import ts from "typescript";
import { isSharedModule } from "../checks/shared-module.js";
import { groupBy } from "../collections.js";
import type { Restructuring } from "../edits/plan.js";
import { foldChecks } from "../features/claims/sharing/fold-checks.js";
import { placeForModule } from "../features/claims/sharing/module-place.js";
import { moveToOwnModule } from "../features/enums/own-module.js";
import { planEnums } from "../features/enums/plan.js";
import { manifestAbove } from "../workspace/file-kinds.js";
import type { Project } from "../workspace/projects.js";
import type { Codebase } from "./codebase.js";
import type { OpenFinding } from "./repair-pass.js";

/* The steps that make new files. Each is applied, compiled, and taken back if it adds an error. */

/** `tried` keeps a move from being attempted twice. */
export async function moveEnums(
  open: readonly OpenFinding[],
  project: Project,
  codebase: Codebase,
  tried: Set<string>,
): Promise<void> {
  const wanted = open
    .filter(({ refusal }) => refusal?.needs === "own module")
    .map(({ finding }) => finding.node.parent)
    .filter(ts.isEnumDeclaration);
  for (const { name, parent } of wanted) {
    const { fileName } = parent.getSourceFile();
    if (tried.has(`${fileName} ${name.text}`)) continue;
    tried.add(`${fileName} ${name.text}`);
    const { program } = codebase.load(project);
    const declaration = [...(program.getSourceFile(fileName)?.statements ?? [])]
      .filter(ts.isEnumDeclaration)
      .find((own) => own.name.text === name.text);
    const move =
      declaration && moveToOwnModule(declaration, program, codebase.session, codebase.mayEdit, codebase.exists);
    const canConvert = (): boolean => {
      const moved = codebase.load(project).program;
      const files = [...(move?.newFiles.keys() ?? [])].flatMap((own) => moved.getSourceFile(own) ?? []);
      const options = { autofix: true, fixExported: true, mayEdit: codebase.mayEdit };
      return files.every((file) =>
        [...planEnums(file, moved, codebase.session, options).values()].every(({ kind }) => kind === "draft"),
      );
    };
    // Where some use still goes through the old module, that would now be loaded.
    if (move) await attempt(move, project, codebase, canConvert);
  }
}

export async function foldRegions(project: Project, codebase: Codebase): Promise<void> {
  const { program: current } = codebase.load(project);
  const hasCheckRule = (name: string): boolean => {
    const file = current.getSourceFile(name);
    return (
      !!file &&
      codebase.config.rulesOf(file).some((rule) => rule.name.startsWith("no-unvalidated-") && rule.options.autofix)
    );
  };
  const packages = groupBy((codebase.work.get(project) ?? []).filter(hasCheckRule), (name) => manifestAbove(name));
  for (const all of packages.values()) {
    let [names, movesChecks] = [all, true];
    // A failure in the module is blamed on the checks that moved there, and any other on its own file.
    for (let tries = 0; tries < 3; tries++) {
      const { program } = codebase.load(project);
      const files = names.flatMap((name) => program.getSourceFile(name) ?? []).filter(codebase.mayEdit);
      const fold = foldChecks(files, program, {
        movesChecks,
        newName: (folded) => placeForModule(folded, program, codebase.exists),
      });
      const faulty = fold && (await attempt(fold, project, codebase));
      if (!faulty?.length) break;
      const own = faulty.filter((name) => files.some((file) => file.fileName === name && !isSharedModule(file)));
      if (own.length < faulty.length) movesChecks = false;
      else names = names.filter((name) => !own.includes(name));
    }
  }
}

/** Gives the files that stand against the step, and none if it has been made. */
async function attempt(
  { edits, newFiles }: Restructuring,
  project: Project,
  codebase: Codebase,
  isWorthKeeping: () => boolean = () => true,
): Promise<string[]> {
  const { texts } = codebase;
  await codebase.learn([...newFiles.keys()]);
  const unseen = [...newFiles.keys()].filter((name) => codebase.whyNotWritable(name));
  if (unseen.length > 0) return unseen;
  const { snapshot } = texts;
  const touched = [...new Set(edits.map(({ file }) => file.fileName)), ...newFiles.keys()];
  texts.apply(edits);
  texts.set(newFiles);
  const projects = [...codebase.projectsWith(touched).filter((other) => other !== project), project];
  const faulty = new Set(projects.flatMap((own) => codebase.addedErrors(own, touched)).map(({ fileName }) => fileName));
  if (faulty.size > 0 || !isWorthKeeping()) texts.restore(snapshot);
  else codebase.work.get(project)?.push(...newFiles.keys());
  return [...faulty];
}
