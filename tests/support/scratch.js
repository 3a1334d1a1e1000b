import fs from "node:fs";
import path from "node:path";
import { onTestFinished } from "vitest";
import plugin from "../../src/index.js";

export const CHECKOUT = path.resolve(import.meta.dirname, "../..");

/** A folder that is removed when the test ends. It is inside the checkout, so that its code can import our dependencies. */
export function scratchFolder() {
  fs.mkdirSync(path.join(CHECKOUT, ".scratch"), { recursive: true });
  const directory = fs.mkdtempSync(path.join(CHECKOUT, ".scratch/project-"));
  onTestFinished(() => {
    plugin.clearCaches();
    fs.rmSync(directory, { recursive: true, force: true });
  });
  return directory;
}

/** The checkout has the native compiler under another name, so that only the projects that ask for it find it. */
export function linkNativeCompiler(directory) {
  fs.mkdirSync(path.join(directory, "node_modules/@typescript"), { recursive: true });
  fs.symlinkSync(
    path.join(CHECKOUT, "node_modules/typescript-native"),
    path.join(directory, "node_modules/@typescript/native"),
    "junction",
  );
}

export const CONSOLE =
  "declare var console: { log(...values: unknown[]): void; warn(...values: unknown[]): void; error(...values: unknown[]): void };\n";
