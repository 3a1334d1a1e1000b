import { runCommand } from "../../src/migrate/command.js";
import { Repository, tsconfig } from "./repository.js";

/** A config with these entries. The command reads only the rules' names and options, so stand-ins do for the plugin. */
export const eslintConfig = (...entries) => `const rule = { meta: { schema: false }, create: () => ({}) };
const plugin = { rules: { "no-enum": rule, "no-unvalidated-cast": rule, "prefer-discriminated-union": rule } };
export default [{ files: ["**/*.ts"], plugins: { "type-safety": plugin } }, ...${JSON.stringify(entries)}];`;

export function application(files, options, more) {
  const sources = Object.fromEntries(
    Object.entries(files).map(([name, text]) => [
      name.includes("/") || !name.endsWith(".ts") ? name : `src/${name}`,
      text,
    ]),
  );
  const base = {
    "tsconfig.json": tsconfig({ lib: ["es2022", "dom"], rootDir: "src", outDir: "out", ...options }),
    "eslint.config.js": eslintConfig(),
    ".prettierignore": "*",
  };
  return new Repository({ ...base, ...sources }, more);
}

export async function migrate(directory, ...args) {
  const result = { stdout: "", stderr: "", steps: [] };
  result.status = await runCommand(args, directory, {
    print: (text) => (result.stdout += `${text}\n`),
    printError: (text) => (result.stderr += `${text}\n`),
    progress: (text) => result.steps.push(text),
  });
  return result;
}
