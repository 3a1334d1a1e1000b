import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { finders } from "../engine/finders/index.js";
import { realPath } from "../workspace/real-path.js";
import { Failure, messageOf } from "./failure.js";

export const HELP = `Usage: type-safety-migrate [paths…] [options]

Makes the repairs of eslint-plugin-type-safety, also those that need more than one file.
It follows the project's ESLint config, and uses the recommended rules where there is none.
Without --write it prints the diff and a summary, and writes nothing.

  --write           Apply the changes. Needs a git checkout without uncommitted changes,
                    and changes only files that git can restore.
  --force           With --write, do without git.
  --verify COMMAND  With --write, run the project's own check before and after,
                    and take back the repairs that make it fail.
  --config FILE     Use this ESLint config, as with eslint --config.
  --rule NAME       Only this rule. May be repeated.
  --json            Print only the summary, as JSON.
  --help            Show this text.

Exit status: 0 if nothing is left, 1 if findings are left, 2 if it could not run.`;

/** What the user asked for, and where. */
export interface Invocation {
  readonly cwd: string;
  /** The real paths of the files and folders to repair. */
  readonly places: readonly string[];
  readonly rules: readonly string[];
  readonly config?: string;
  readonly verify?: string;
  readonly write: boolean;
  readonly force: boolean;
  readonly json: boolean;
  readonly help: boolean;
}

const FLAG = { type: "boolean", default: false } as const;

export function parseArguments(args: readonly string[], cwd: string): Invocation {
  try {
    const { values, positionals } = parseArgs({
      args: [...args],
      allowPositionals: true,
      options: {
        write: FLAG,
        force: FLAG,
        json: FLAG,
        help: { ...FLAG, short: "h" },
        config: { type: "string", short: "c" },
        verify: { type: "string" },
        rule: { type: "string", multiple: true, default: [] },
      },
    });
    const rules = values.rule.map((name) => name.replace(/^type-safety\//, ""));
    const unknown = rules.find((name) => !Object.hasOwn(finders, name));
    if (unknown !== undefined) throw new Error(`"${unknown}" is none of its rules: ${Object.keys(finders).join(", ")}`);
    if (values.verify !== undefined && !(values.write && values.verify.trim()))
      throw new Error("--verify needs a command, and --write, as it checks the files on the disk");
    const paths = positionals.length > 0 ? positionals : ["."];
    const missing = [...paths, values.config ?? "."].find((name) => !name || !fs.existsSync(path.resolve(cwd, name)));
    if (missing !== undefined) throw new Error(`There is no file or folder "${missing}"`);
    return { ...values, rules, cwd: realPath(cwd), places: paths.map((name) => realPath(path.resolve(cwd, name))) };
  } catch (error) {
    throw new Failure(`${messageOf(error).replace(/\. To specify a positional[^]*|\.$/, "")}. See --help.`);
  }
}
