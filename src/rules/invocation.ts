import fs from "node:fs";
import { getEnvironmentData, isMainThread, setEnvironmentData } from "node:worker_threads";

/** The options of ESLint's command that neither apply fixes, nor store them, nor print them. */
const DISCARDS_FIXES =
  /^(-c|-o|--(no-)?(config|config-lookup|ext|global|parser|parser-options|plugin|rule|ignore|ignore-pattern|quiet|max-warnings|output-file|color|inline-config|report-unused-[\w-]+|suppress-all|suppress-rule|suppressions-location|prune-suppressions|pass-on-[\w-]+|error-on-unmatched-pattern|exit-on-fatal-error|warn-ignored|debug|flag|stdin|stdin-filename|concurrency)(=.*)?)$/;

/** ESLint loads the config before it starts the workers of `--concurrency`, which have no arguments of their own. */
const ARGUMENTS = "eslint-plugin-type-safety arguments";
if (isMainThread) setEnvironmentData(ARGUMENTS, process.argv.join("\0"));

export function argumentsOfProcess(): readonly string[] {
  const inherited = getEnvironmentData(ARGUMENTS);
  return !isMainThread && typeof inherited === "string" ? inherited.split("\0") : process.argv;
}

/**
 * ESLint does not tell a rule whether its fixes will be used. This is true only where it is certain that they are not:
 * ESLint's own command, with no fixing flag, no cache, and the default formatter.
 */
export function discardsFixes(argv: readonly string[]): boolean {
  const args = argv.slice(2);
  const isDefaultFormat = (arg: string, index: number): boolean =>
    arg === "--format=stylish" || (/^(-f|--format)$/.test(arg) && args[index + 1] === "stylish");
  return (
    isOneRun(argv) &&
    args.every((arg, index) => !arg.startsWith("-") || DISCARDS_FIXES.test(arg) || isDefaultFormat(arg, index))
  );
}

/** ESLint's own command lints each file once, and ends. */
export function isOneRun([, script = "", ...args]: readonly string[]): boolean {
  const isESLint = /[\\/]eslint[\\/]bin[\\/]eslint\.js$/.test(fs.existsSync(script) ? fs.realpathSync(script) : "");
  return isESLint && !args.includes("--mcp");
}

/** Whether ESLint's own command is certain to apply any fix of a rule that is on, and that no comment disables. */
export function appliesAllFixes(argv: readonly string[]): boolean {
  const args = argv.slice(2);
  return (
    isOneRun(argv) &&
    args.some((arg) => /^--fix(-dry-run)?$/.test(arg)) &&
    !args.some((arg) => /^--(no-fix|fix-type|fix=|quiet|suppress)/.test(arg)) &&
    !fs.existsSync("eslint-suppressions.json")
  );
}
