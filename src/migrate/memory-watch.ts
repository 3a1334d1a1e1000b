import v8 from "node:v8";
import { Worker } from "node:worker_threads";

const WATCH = `
const { workerData: { bytes, message } } = require("node:worker_threads");
const timer = setInterval(() => {
  if (process.memoryUsage.rss() < bytes) return;
  clearInterval(timer);
  require("node:fs").writeSync(2, message);
}, 100);`;

/** Node ends a process that is out of memory without running any of its code. So another thread says it just before. */
export function warnBeforeMemoryRunsOut(): void {
  const limit = v8.getHeapStatistics().heap_size_limit;
  const megabytes = Math.round(limit / 2 ** 20);
  const raised = 2 ** Math.max(Math.round(Math.log2(megabytes * 2)), 12);
  const message =
    `\ntype-safety-migrate: Memory is running short: Node allows ${String(megabytes)} MB. ` +
    `If the command fails, run it again with NODE_OPTIONS=--max-old-space-size=${String(raised)}.\n`;
  new Worker(WATCH, { eval: true, execArgv: [], workerData: { bytes: limit * 0.9, message } })
    .on("error", () => undefined)
    .unref();
}
