import { assistWithBiome } from "../biome.js";
import type { Codebase } from "../codebase.js";
import { harmlessFixTest } from "./harmless-fix.js";

/** Lets Biome move the imports that the command has written, where that changes nothing else. */
export async function sortImportsWithBiome(codebase: Codebase): Promise<void> {
  const sorted: [string, string][] = [];
  for (const { fileName, before, text: now } of codebase.texts.changes()) {
    const text = await assistWithBiome(fileName, now);
    const project = text === undefined || text === now ? undefined : codebase.projectOf(fileName);
    const program = project && codebase.load(project).program;
    const file = program?.getSourceFile(fileName);
    if (text === undefined || !program || !file) continue;
    const isHarmless = harmlessFixTest(file, program, before?.text ?? "");
    if (isHarmless({ file, start: 0, end: file.text.length, text })) sorted.push([fileName, text]);
  }
  codebase.texts.set(sorted);
}
