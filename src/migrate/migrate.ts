import { relativeName } from "../engine/explain.js";
import type { Project } from "../workspace/projects.js";
import type { Codebase } from "./codebase.js";
import { Failure } from "./failure.js";
import { Formatter } from "./formatter.js";
import { repairOnce } from "./repair-pass.js";
import { foldRegions, moveEnums } from "./restructure.js";
import { describeLeft, type Left, type Outcome } from "./summary.js";

/** One repair can make way for another. More rounds than this would mean that two undo each other. */
const MOST_ROUNDS = 12;

/** Repairs until nothing more changes, and then checks every project that can see a change. It writes nothing. */
export async function migrate(codebase: Codebase, cwd: string, progress: (text: string) => void): Promise<Outcome> {
  const { texts, work } = codebase;
  const formatter = new Formatter(cwd);
  const repaired: string[] = [];
  const left = new Map<Project, readonly Left[]>();
  const triedMoves = new Set<string>();
  const pending = new Set(work.keys());
  for (let round = 1; pending.size > 0; round++) {
    if (round > MOST_ROUNDS)
      throw new Failure("The repairs do not settle, so nothing was written. Run one --rule at a time.");
    for (const project of [...pending]) {
      const step = (text: string): void => {
        progress(`${relativeName(project.config, cwd)}, pass ${String(round)}: ${text}`);
      };
      step("finding");
      const before = new Map(texts.changes().map(({ fileName, text }) => [fileName, text]));
      const { program } = codebase.load(project);
      const files = (work.get(project) ?? []).flatMap((name) => program.getSourceFile(name) ?? []);
      const pass = repairOnce(files, program, codebase, () => {
        step("proving");
      });
      repaired.push(...pass.repaired);
      left.set(
        project,
        pass.open.map((open) => describeLeft(open, cwd)),
      );
      step("moving code");
      await moveEnums(pass.open, project, codebase, triedMoves);
      await foldRegions(project, codebase);
      for (const [fileName, text] of await formatter.format(texts.changes())) texts.set(fileName, text);
      const changed = texts
        .changes()
        .filter(({ fileName, text }) => before.get(fileName) !== text)
        .map(({ fileName }) => fileName);
      if (changed.length === 0) pending.delete(project);
      for (const other of codebase.projectsWith(changed)) if (work.has(other)) pending.add(other);
    }
  }
  const changes = texts.changes();
  const added = codebase.addedErrorsInAll(
    codebase.projectsWith(changes.map(({ fileName }) => fileName)),
    ({ config }) => {
      progress(`${relativeName(config, cwd)}: checking`);
    },
  );
  if (added.length > 0)
    throw new Failure(
      [
        "The result would have new compiler errors, so nothing was written. Leave out these places with a comment, a path or --rule.",
        ...added.slice(0, 20).map(({ text }) => text),
      ].join("\n  "),
    );
  return { changes, repaired, left: [...left.values()].flat() };
}
