/* Loaded into each measured process. At its end, it writes the peak megabytes of the process and, on Linux, of its children. */
import fs from "node:fs";
import { isMainThread } from "node:worker_threads";

function read(name: string): string {
  return fs.existsSync(name) ? fs.readFileSync(name, "utf8") : "";
}

process.on("exit", () => {
  if (!isMainThread) return;
  const children = read(`/proc/self/task/${String(process.pid)}/children`).match(/\d+/g) ?? [];
  const kilobytes = children.map((id) => Number(/VmHWM:\s*(\d+)/.exec(read(`/proc/${id}/status`))?.[1] ?? 0));
  fs.writeSync(3, String(kilobytes.reduce((a, b) => a + b, process.resourceUsage().maxRSS) / 1024));
});
