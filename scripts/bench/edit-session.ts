/* One measured process that stands in for an editor. It prints the milliseconds of each edit, or with `heap` the heap's megabytes. */
import fs from "node:fs";
import ts from "typescript";
import { createLinter, sourceFilesOf } from "../project.js";
import { configFor } from "./setups.js";

const FILES = 20;
const [directory = "", setup, edits = "", measure] = process.argv.slice(2);
const linter = createLinter(directory, await configFor(setup));

/** The start of the first function body, where a line gets typed. */
function typingPosition(fileName: string, text: string): number | undefined {
  const find = (node: ts.Node): number | undefined =>
    ts.isBlock(node) ? node.statements.pos : node.forEachChild(find);
  return find(ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest));
}

const editable = sourceFilesOf(directory)
  .sort()
  .flatMap((filePath) => {
    const text = fs.readFileSync(filePath, "utf8");
    const position = typingPosition(filePath, text);
    return position === undefined ? [] : [{ filePath, text, position }];
  });
const step = Math.ceil(editable.length / FILES);
const opened = editable.filter((_, index) => index % step === 0);

const figures: number[] = [];
let count = 0;
for (const round of measure === "heap" ? [0, 1, 2, 3, 4] : [0]) {
  for (const { filePath, text, position } of opened) {
    if (round === 0) await linter.lintText(text, { filePath });
    for (let edit = 0; edit < Number(edits) / opened.length / (measure === "heap" ? 5 : 1); edit++) {
      const start = performance.now();
      await linter.lintText(`${text.slice(0, position)} void ${String(++count)};${text.slice(position)}`, { filePath });
      if (measure !== "heap") figures.push(performance.now() - start);
    }
  }
  globalThis.gc?.();
  if (measure === "heap") figures.push(process.memoryUsage().heapUsed / 2 ** 20);
}
console.log(JSON.stringify(figures));
