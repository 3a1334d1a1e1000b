import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { abbreviate } from "../edits/prose.js";
import { Failure, messageOf } from "./failure.js";
import type { Journal } from "./journal.js";
import type { Check } from "./migrate.js";
import type { FileChange, SourceTexts } from "./source-texts.js";
import { writeFiles } from "./write-files.js";

/* `--verify`: the project's own check. */

export interface Verification {
  readonly command: string;
  readonly cwd: string;
  readonly journal: Journal;
  readonly progress: (text: string) => void;
}

const MOST_OUTPUT = 100_000;
const HAS_GROUPS = process.platform !== "win32";

/** A check that fails already could show nothing about a change. */
export async function requirePassing(verification: Verification): Promise<void> {
  const output = await failureWith([], verification, false);
  if (output !== undefined)
    throw new Failure(
      `\`${verification.command}\` fails before any change, so nothing was written.\n${output}`.trimEnd(),
    );
}

/** The disk has the changes only while the command runs. If they are the last, and it passes, they stay. */
export function verifying(verification: Verification, texts: SourceTexts): Check {
  return async (isLast) => {
    const output = await failureWith(texts.changes(), verification, isLast);
    // The workspace forgets a text once its file has been written to.
    texts.restore(texts.snapshot);
    if (output === undefined) return undefined;
    const lines = stripVTControlCharacters(output)
      .trim()
      .split(/\s*\n\s*/);
    const line = lines.find((own) => /error\b|\bfail/i.test(own)) ?? lines.at(-1);
    return {
      cause: "a failure of --verify",
      advice: `\`${verification.command}\` fails with this repair${line ? ` (${abbreviate(line, 120)})` : ""}. Adapt what it checks, or make the change by hand.`,
    };
  };
}

/** The command's output, if it fails. */
async function failureWith(
  changes: readonly FileChange[],
  { command, cwd, journal, progress }: Verification,
  keepsPassing: boolean,
): Promise<string | undefined> {
  progress(`verifying, with ${String(changes.length)} changed files`);
  let failure: string | undefined;
  await writeFiles(changes, journal, async (interrupt) => {
    failure = await runInShell(command, cwd, interrupt);
    return keepsPassing && failure === undefined && !interrupt.aborted;
  });
  return failure;
}

async function runInShell(command: string, cwd: string, interrupt: AbortSignal): Promise<string | undefined> {
  // In a group of its own, so that an interrupt ends all that it has started.
  const shell = (HAS_GROUPS && process.env.SHELL) || true;
  const child = spawn(command, { cwd, shell, detached: HAS_GROUPS, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-MOST_OUTPUT)));
  const stop = (signal: NodeJS.Signals): void => {
    try {
      if (child.pid !== undefined) process.kill(HAS_GROUPS ? -child.pid : child.pid, signal);
    } catch {
      // It has ended already.
    }
  };
  try {
    const closed = new Promise((resolve) => child.on("close", resolve));
    await Promise.race([once(child, "exit"), once(interrupt, "abort")]);
    if (interrupt.aborted) stop("SIGTERM");
    // A daemon that it started may hold its output open.
    await Promise.race([closed, setTimeout(1000, undefined, { ref: false })]);
    if (interrupt.aborted) stop("SIGKILL");
    return child.exitCode === 0 ? undefined : output;
  } catch (error) {
    throw new Failure(`\`${command}\` can't be started: ${messageOf(error)}`);
  } finally {
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
  }
}
