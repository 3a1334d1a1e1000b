import { pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";

const RUNNER = `
const { workerData: { url, port, done } } = require("node:worker_threads");
const output = { stdout: "", stderr: "" };
for (const name of ["stdout", "stderr"]) process[name].write = (text) => ((output[name] += text), true);
function fail(error) {
  output.stderr += require("node:util").inspect(error);
  process.exit(1);
}
process.on("uncaughtException", fail).on("exit", (status) => {
  port.postMessage({ ...output, status });
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});
import(url).catch(fail);`;

/** Runs a module to its end, as `node` would. A thread starts in a third of the time that a process takes. */
export function runScript(fileName) {
  const { port1, port2: port } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { url: pathToFileURL(fileName).href, port, done };
  const worker = new Worker(RUNNER, { eval: true, execArgv: [], env: {}, workerData, transferList: [port] });
  Atomics.wait(done, 0, 0, 60_000);
  const result = receiveMessageOnPort(port1)?.message;
  port1.close();
  void worker.terminate();
  if (!result) throw new Error(`${fileName} did not end.`);
  return result;
}
