import "../supported-typescript.js";

import { runCommand } from "./command.js";

const { stdout, stderr } = process;

// A reader such as `head` may leave early.
stdout.on("error", () => undefined);

void runCommand(process.argv.slice(2), process.cwd(), {
  print: (text) => stdout.write(`${text}\n`),
  printError: (text) => stderr.write(`${text}\n`),
  progress: (text) => stderr.isTTY && stderr.write(`\r\u001b[K${text.slice(0, (stderr.columns || 80) - 1)}`),
}).then((status) => {
  process.exitCode = status;
});
