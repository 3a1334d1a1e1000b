import { HELP, parseArguments } from "./arguments.js";
import { Codebase } from "./codebase.js";
import { Failure } from "./failure.js";
import { migrate } from "./migrate.js";
import { diffOf, summarize, summaryText } from "./summary.js";
import { requireCleanCheckout, writeFiles } from "./write-files.js";

export interface Terminal {
  readonly print: (text: string) => void;
  readonly printError: (text: string) => void;
  /** Replaces the line of progress. Empty text clears it. */
  readonly progress: (text: string) => void;
}

/** Gives the exit status. */
export async function runCommand(args: readonly string[], cwd: string, terminal: Terminal): Promise<number> {
  let codebase: Codebase | undefined;
  try {
    const { paths, rules, write, force, json, help } = parseArguments(args);
    if (help) {
      terminal.print(HELP);
      return 0;
    }
    if (write && !force) requireCleanCheckout(cwd);
    terminal.progress("reading the projects");
    codebase = await Codebase.open(paths, rules, cwd);
    const outcome = await migrate(codebase, cwd, terminal.progress);
    terminal.progress("");
    if (write && outcome.changes.length > 0) writeFiles(outcome.changes, codebase.texts.inputs());
    const summary = summarize(outcome, write, cwd);
    if (!write && !json && outcome.changes.length > 0) terminal.print(diffOf(outcome.changes, cwd));
    terminal.print(json ? JSON.stringify(summary, undefined, 2) : summaryText(summary));
    return outcome.left.length > 0 ? 1 : 0;
  } catch (error) {
    terminal.progress("");
    const text =
      error instanceof Failure
        ? error.message
        : `It failed, and wrote nothing.\n${String(error instanceof Error ? error.stack : error)}`;
    terminal.printError(`type-safety-migrate: ${text}`);
    return 2;
  } finally {
    codebase?.session.close();
  }
}
