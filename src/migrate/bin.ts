import "../supported-typescript.js";

import { runCommand } from "./command.js";

const { stdout, stderr } = process;

stderr.on("error", () => undefined);
stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (code === "EPIPE" || process.exitCode === 2) return;
  stderr.write(`type-safety-migrate: The output could not be written: ${message}\n`);
  process.exitCode = 2;
});

void runCommand(process.argv.slice(2), process.cwd(), {
  print(text) {
    stdout.write(text);
    // A write that fills the disk half-way is no error. The next one is.
    stdout.write("\n");
  },
  printError: (text) => stderr.write(`${text}\n`),
  progress: (text) => stderr.isTTY && stderr.write(`\r\u001b[K${text.slice(0, (stderr.columns || 80) - 1)}`),
}).then((status) => {
  process.exitCode ??= status;
});
