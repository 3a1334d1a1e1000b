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

function startThread(source, options, data) {
  const { port1, port2: port } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(source, { ...options, env: {}, workerData: { ...data, port, done }, transferList: [port] });
  worker.unref();
  const answer = (fileName) => {
    if (Atomics.wait(done, 0, 0, 60_000) === "timed-out") throw new Error(`${fileName} did not end.`);
    Atomics.store(done, 0, 0);
    return receiveMessageOnPort(port1).message;
  };
  return { worker, port: port1, answer };
}

/** Runs a module to its end, as `node` would. A thread starts in a third of the time that a process takes. */
export function runScript(fileName) {
  const url = pathToFileURL(fileName).href;
  const { worker, port, answer } = startThread(RUNNER, { eval: true, execArgv: [] }, { url });
  try {
    return answer(fileName);
  } finally {
    port.close();
    void worker.terminate();
  }
}

let contextRunner;

/** The same for a module that needs nothing of Node but a console, in a tenth of the time. Node has the last word on a failure. */
export function runPlainScript(fileName) {
  const execArgv = ["--experimental-vm-modules", "--no-warnings"];
  contextRunner ??= startThread(new URL("context-runner.js", import.meta.url), { execArgv });
  const thread = contextRunner;
  thread.port.postMessage(fileName);
  try {
    return thread.answer(fileName) ?? runScript(fileName);
  } catch (error) {
    void thread.worker.terminate();
    contextRunner = undefined;
    throw error;
  }
}
