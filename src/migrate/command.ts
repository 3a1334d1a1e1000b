import { rootAbove } from "../workspace/listing.js";
import { HELP, parseArguments, type Invocation } from "./arguments.js";
import { Codebase } from "./codebase.js";
import { baseOf, diffOf } from "./diff.js";
import { Failure } from "./failure.js";
import { field } from "./fields.js";
import { folderOf } from "./file-names.js";
import { Commits, requireCleanCheckout } from "./git.js";
import { Journal } from "./journal.js";
import { compiling } from "./last-check.js";
import { Migration } from "./migrate.js";
import { summarize, summaryText } from "./summary.js";
import { requirePassing, verifying } from "./verify.js";
import { recover, requireUnchanged, writeFiles } from "./write-files.js";

export interface Terminal {
  readonly print: (text: string | Buffer) => void;
  readonly printError: (text: string) => void;
  /** Replaces the line of progress. An empty phase clears it. A log gets no details. */
  readonly progress: (phase: string, detail?: string) => void;
}

/** Gives the exit status. */
export async function runCommand(args: readonly string[], cwd: string, terminal: Terminal): Promise<number> {
  try {
    const invocation = parseArguments(args, cwd);
    if (!invocation.help) return await migrate(invocation, terminal);
    terminal.print(HELP);
    return 0;
  } catch (error) {
    terminal.progress("");
    terminal.printError(`type-safety-migrate: ${explain(error)}`);
    return 2;
  }
}

async function migrate(invocation: Invocation, { print, printError, progress }: Terminal): Promise<number> {
  const { cwd, places, write, force, verify, json } = invocation;
  const journal = new Journal(rootAbove(folderOf(places[0] ?? cwd)));
  const recovered = recover(journal, cwd);
  if (recovered !== undefined) printError(`type-safety-migrate: ${recovered}`);
  const needsGit = write && !force;
  if (needsGit) for (const folder of new Set(places.map(folderOf))) requireCleanCheckout(folder);
  // This goes first, as a build may write files that the projects need.
  if (verify !== undefined) await requirePassing({ command: verify, cwd, journal, progress });
  progress("reading the projects");
  const codebase = await Codebase.open(invocation, needsGit ? new Commits() : undefined);
  const { texts, config, session } = codebase;
  const checks = [
    compiling(codebase, cwd, progress),
    ...(verify === undefined ? [] : [verifying({ command: verify, cwd, journal, progress }, texts)]),
  ];
  const outcome = await new Migration(codebase, cwd, progress).run(checks).finally(() => {
    session.close();
  });
  const { changes } = outcome;
  progress("");
  if (write && verify === undefined && changes.length > 0) {
    requireUnchanged(texts.inputs());
    await writeFiles(changes, journal);
  }
  const diffBase = write || json || changes.length === 0 ? undefined : baseOf(changes, cwd);
  if (diffBase !== undefined) print(diffOf(changes, diffBase));
  const summary = summarize(outcome, config, invocation, diffBase);
  print(json ? JSON.stringify(summary, undefined, 2) : summaryText(summary));
  return Object.values(summary.rules).some(({ left }) => left.length > 0) ? 1 : 0;
}

/** Only a fault of the command's own needs its stack. The system's errors name their file. */
function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof Failure || field(error, "syscall") !== undefined) return error.message;
  return `It failed, and wrote nothing.\n${String(error.stack)}`;
}
