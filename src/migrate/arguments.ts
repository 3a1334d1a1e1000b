import { parseArgs } from "node:util";
import { finders } from "../engine/finders/index.js";
import { Failure, messageOf } from "./failure.js";

export const HELP = `Usage: type-safety-migrate [paths…] [options]

Makes the repairs of eslint-plugin-type-safety, also those that need more than one file.
It follows the project's ESLint config, and uses the recommended rules where there is none.
Without --write it prints the diff and a summary, and writes nothing.

  --write       Apply the changes. Needs a git checkout without uncommitted changes.
  --force       With --write, do without that.
  --rule NAME   Only this rule. May be repeated.
  --json        Print only the summary, as JSON.
  --help        Show this text.

Exit status: 0 if nothing is left, 1 if findings are left, 2 if it could not run.`;

export interface Arguments {
  readonly paths: readonly string[];
  readonly rules: readonly string[];
  readonly write: boolean;
  readonly force: boolean;
  readonly json: boolean;
  readonly help: boolean;
}

const FLAG = { type: "boolean", default: false } as const;

export function parseArguments(args: readonly string[]): Arguments {
  try {
    const { values, positionals } = parseArgs({
      args: [...args],
      allowPositionals: true,
      options: {
        write: FLAG,
        force: FLAG,
        json: FLAG,
        help: { ...FLAG, short: "h" },
        rule: { type: "string", multiple: true, default: [] },
      },
    });
    const rules = values.rule.map((name) => name.replace(/^type-safety\//, ""));
    const unknown = rules.find((name) => !Object.hasOwn(finders, name));
    if (unknown !== undefined) throw new Error(`"${unknown}" is none of its rules: ${Object.keys(finders).join(", ")}`);
    return { ...values, rules, paths: positionals.length > 0 ? positionals : ["."] };
  } catch (error) {
    throw new Failure(`${messageOf(error).replace(/\. To specify a positional[^]*|\.$/, "")}. See --help.`);
  }
}
