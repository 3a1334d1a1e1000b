import "../supported-typescript.js";

import { runCommand } from "./command.js";
import { warnBeforeMemoryRunsOut } from "./memory-watch.js";

const { stdout, stderr } = process;

stderr.on("error", () => undefined);
stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (code === "EPIPE" || process.exitCode === 2) return;
  stderr.write(`type-safety-migrate: The output could not be written: ${message}\n`);
  process.exitCode = 2;
});

warnBeforeMemoryRunsOut();

let lastPhase = "";
function progress(phase: string, detail?: string): void {
  const line = detail === undefined ? phase : `${phase} ${detail}`;
  if (stderr.isTTY) stderr.write(`\r\u001b[K${line.slice(0, (stderr.columns || 80) - 1)}`);
  else if (phase !== "" && phase !== lastPhase) stderr.write(`${phase}\n`);
  lastPhase = phase;
}

void runCommand(process.argv.slice(2), process.cwd(), {
  print(text) {
    stdout.write(text);
    // A write that fills the disk half-way is no error. The next one is.
    stdout.write("\n");
  },
  printError: (text) => stderr.write(`${text}\n`),
  progress,
}).then((status) => {
  process.exitCode ??= status;
});
