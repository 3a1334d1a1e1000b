import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";
import ts from "typescript";

/** Without colours, Biome prints `✔` as `√`. With them, it puts this around the text. */
const RESET = "\u001b[0m";

export function formatWithBiome(fileName: string, text: string): Promise<string | undefined> {
  return runBiome(["format"], fileName, text);
}

/** Formats, and takes the actions that the config asks for, such as sorting imports. */
export function assistWithBiome(fileName: string, text: string): Promise<string | undefined> {
  return runBiome(["check", "--write", "--linter-enabled=false"], fileName, text);
}

async function runBiome(command: readonly string[], fileName: string, text: string): Promise<string | undefined> {
  const config = ["biome.json", "biome.jsonc"]
    .flatMap((name) => ts.findConfigFile(path.dirname(fileName), (own) => ts.sys.fileExists(own), name) ?? [])
    .sort((a, b) => b.length - a.length)[0];
  if (config === undefined) return undefined;
  try {
    const biome = createRequire(fileName).resolve("@biomejs/biome/bin/biome");
    const running = promisify(execFile)(
      process.execPath,
      [biome, ...command, "--colors=force", `--stdin-file-path=${fileName}`],
      { cwd: path.dirname(config), maxBuffer: Infinity },
    );
    running.child.stdin?.on("error", () => undefined).end(text);
    const printed = (await running).stdout.replaceAll(RESET, "");
    // It prints this in place of a character without width.
    return printed === "" || printed.includes("\uFFFD") ? undefined : printed;
  } catch {
    // The project has no Biome, or one that is off for the file, or can't read it.
    return undefined;
  }
}
