import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { COMMAND, configureCommand, loadPlugin, sourceFilesOf } from "../project.js";
import { requiredTypeScript } from "../required-typescript.js";

const ROOT = path.resolve(import.meta.dirname, "../..");
const RECOMMENDED = (await loadPlugin()).configs.recommended.rules;
const BUILT = path.join(ROOT, ".scratch");

/** The measured processes run as plain JavaScript, since a TypeScript loader would slow each setup by a different amount. */
await build({
  entryPoints: ["lint-once", "edit-session", "eslint-config", "peak-memory"].map((name) =>
    path.join(import.meta.dirname, `${name}.ts`),
  ),
  outdir: BUILT,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  plugins: [requiredTypeScript],
  banner: { js: 'import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);' },
});

export interface Setup {
  readonly rules: "peers" | "ours";
  readonly host: "eslint" | "eslint --concurrency 2" | "eslint --fix" | "Node API" | "command";
  readonly hasNative?: boolean;
  /** Adds a tsconfig over the same files, with an option that makes the compiler check them differently. */
  readonly hasSecondConfig?: boolean;
}

export interface Sample {
  readonly seconds: number;
  readonly megabytes: number;
}

function run(
  directory: string,
  { rules, hasNative }: Omit<Setup, "host">,
  args: readonly string[],
): Sample & { output: string } {
  const link = path.join(directory, "node_modules/@typescript/native");
  fs.rmSync(link, { force: true });
  if (hasNative) {
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(ROOT, "node_modules/typescript-native"), link, "junction");
  }
  const flags = [
    "--max-old-space-size=8192",
    "--expose-gc",
    "--import",
    pathToFileURL(path.join(BUILT, "peak-memory.js")).href,
  ];
  const start = performance.now();
  const { status, stdout, stderr, output } = spawnSync(process.execPath, [...flags, ...args], {
    cwd: directory,
    env: { ...process.env, CI: "", BENCH_RULES: rules },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  // ESLint's command ends with 1 where it has reports.
  if (status === null || status > 1 || stdout.includes("Parsing error"))
    throw new Error(`A run in ${directory} failed: ${stderr}`);
  return { seconds, megabytes: Number(output[3]), output: stdout };
}

/** The whole process's time and memory. */
export function lint(directory: string, setup: Setup): Sample {
  if (setup.hasSecondConfig) {
    const config = { extends: "./tsconfig.json", compilerOptions: { noImplicitReturns: true } };
    fs.writeFileSync(path.join(directory, "tsconfig.build.json"), JSON.stringify(config));
  }
  if (setup.host === "command") {
    configureCommand(directory, RECOMMENDED);
    // The packages come without their own Prettier, and would find this checkout's.
    fs.writeFileSync(path.join(directory, ".prettierignore"), "*");
    return run(directory, setup, [COMMAND, "--write", "--force"]);
  }
  const files = sourceFilesOf(directory).map((name) => path.relative(directory, name));
  const command = [
    path.join(ROOT, "node_modules/eslint/bin/eslint.js"),
    "--no-inline-config",
    "-c",
    path.join(BUILT, "eslint-config.js"),
  ];
  const args =
    setup.host === "Node API"
      ? [path.join(BUILT, "lint-once.js"), setup.rules]
      : [...command, ...setup.host.split(" ").slice(1)];
  return run(directory, setup, [...args, ...files]);
}

/** The milliseconds of each edit, or with `heap` the megabytes after each fifth of them. */
export function edit(directory: string, setup: Omit<Setup, "host">, edits: number, measure: "time" | "heap"): number[] {
  const { output } = run(directory, setup, [
    path.join(BUILT, "edit-session.js"),
    directory,
    setup.rules,
    String(edits),
    measure,
  ]);
  return z.array(z.number()).parse(JSON.parse(output));
}
