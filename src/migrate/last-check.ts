import { diffLines } from "diff";
import type ts from "typescript";
import { editsByFile, insert, isNewFile, newFile, type Edit } from "../edits/edit.js";
import { placeAt } from "../edits/refusal.js";
import { abbreviate } from "../edits/prose.js";
import { relativeName } from "../engine/explain.js";
import { causeOf } from "../proof/compiler.js";
import { SMALL } from "../proof/extent.js";
import { runTrial, withoutKnown, type CompilerError } from "../proof/trial.js";
import { sourceOf } from "../workspace/components.js";
import { workspaceFiles } from "../workspace/files.js";
import { compilationKey, type Project } from "../workspace/projects.js";
import { editedNodes, reachFrom } from "../workspace/references/reach.js";
import { inFiles, joinSections, sectionsAround, sizeOf, type SectionSet } from "../workspace/references/section-set.js";
import type { Codebase, Obstacle } from "./codebase.js";
import type { Check } from "./migrate.js";
import type { FileChange } from "./source-texts.js";

/** Where a file has this error depends on what was checked before it. */
const TOO_DEEP = 2589;

/** One trial of all the changes as they will be written, in every project that can see one. */
export function compiling(codebase: Codebase, cwd: string, progress: (text: string) => void): Check {
  const check = (projects: readonly Project[], changes: readonly FileChange[]): Obstacle | undefined => {
    const [done, checkedWhole] = [new Set<string>(), new Set<string>()];
    for (const project of projects) {
      progress(`${relativeName(project.config, cwd)}: checking`);
      const { program, checkedFiles } = codebase.load(project);
      // A project comes again with its loose files, and then only those are checked.
      const keyOf = ({ fileName }: ts.SourceFile): string => `${compilationKey(project)} ${fileName}`;
      const edits = changes.flatMap((change) => editsFor(change, program));
      const sections = inFiles(
        sectionsToCheck(edits, program, checkedWhole),
        (file) => checkedFiles.has(file.fileName) && !file.fileName.endsWith(".json") && !done.has(keyOf(file)),
      );
      for (const file of sections.keys()) {
        done.add(keyOf(file));
        checkedWhole.add(file.fileName);
      }
      const [error] = addedErrors(edits, sections, project, codebase);
      if (error) return obstacleFor(error, cwd);
    }
    return undefined;
  };
  return () => {
    const changes = codebase.texts.changes();
    const projects = codebase
      .projectsWith(changes.map(({ fileName }) => fileName))
      .filter((project) => codebase.layout.hasOwnFiles(project));
    return Promise.resolve(codebase.texts.asRead(() => check(projects, changes)));
  };
}

/**
 * In much code, the files with something that the edits can affect. The proofs have covered each project's options, so of a file
 * that an earlier project has checked, only the edited code is left.
 */
function sectionsToCheck(edits: readonly Edit[], program: ts.Program, checkedWhole: ReadonlySet<string>): SectionSet {
  const all = sectionsAround(workspaceFiles(program));
  if (sizeOf(all) <= SMALL) return all;
  const existing = edits.filter(({ file }) => !isNewFile(file));
  const nodes = editedNodes(existing);
  const edited = joinSections([new Map(existing.map(({ file }) => [file, new Set()])), sectionsAround(nodes)]);
  const { sections: reached } = reachFrom(nodes, program);
  const whole = inFiles(all, (file) => !checkedWhole.has(file.fileName) && (edited.has(file) || reached.has(file)));
  return joinSections([edited, whole]);
}

function addedErrors(
  edits: readonly Edit[],
  sections: SectionSet,
  project: Project,
  codebase: Codebase,
): CompilerError[] {
  const { compilers } = codebase.session;
  const { added, kept } = runTrial(edits, sections, codebase.load(project).program, compilers);
  if (added.length === 0) return [];
  // Some errors depend on the order of checking. So before a repair is blamed, a fresh checker takes the old texts in the same order.
  const old = runTrial([], sections, codebase.loadAfresh(project).program, compilers).kept;
  const wasTooDeep = (file: ts.SourceFile): boolean => old.some((own) => own.file === file && own.code === TOO_DEEP);
  return withoutKnown([...kept, ...added], old, editsByFile(edits)).filter(
    (error) => added.includes(error) && !(error.code === TOO_DEEP && wasTooDeep(error.file)),
  );
}

/** One for each run of changed lines, so that an old error is known by its place. */
function editsFor({ fileName, before, text }: FileChange, program: ts.Program): Edit[] {
  if (!before) return [insert(newFile(fileName), 0, text)];
  const file = program.getSourceFile(fileName);
  if (!file) return [];
  const edits: Edit[] = [];
  let position = 0;
  for (const { added, removed, value } of diffLines(sourceOf(file), text)) {
    const end = added ? position : position + value.length;
    if (added || removed) {
      const begun = edits.at(-1)?.end === position ? edits.pop() : undefined;
      edits.push({ file, start: begun?.start ?? position, end, text: (begun?.text ?? "") + (added ? value : "") });
    }
    position = end;
  }
  return edits;
}

function obstacleFor({ file, position, code, message }: CompilerError, cwd: string): Obstacle {
  const place = `${relativeName(file.fileName, cwd)}:${String(placeAt(file, position).line)}`;
  return {
    cause: causeOf(code),
    advice: `The last check finds it near ${place} (${abbreviate(message, 120)}). Make the change by hand.`,
  };
}
