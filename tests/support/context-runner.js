/* A thread that runs each module that it is sent in a new context, which has a console and nothing else of Node. */
import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { format } from "node:util";
import vm from "node:vm";
import { workerData } from "node:worker_threads";

const { port, done } = workerData;
let hasFailed = false;
const fail = () => (hasFailed = true);
process.on("unhandledRejection", fail);

async function run(fileName) {
  const output = { stdout: "", stderr: "", status: 0 };
  const printTo =
    (stream) =>
    (...values) =>
      void (output[stream] += `${format(...values)}\n`);
  const context = vm.createContext({
    console: { log: printTo("stdout"), warn: printTo("stderr"), error: printTo("stderr") },
  });
  const modules = new Map();
  const load = (identifier) => {
    if (!modules.has(identifier))
      modules.set(identifier, new vm.SourceTextModule(fs.readFileSync(identifier, "utf8"), { identifier, context }));
    return modules.get(identifier);
  };
  const main = load(fileName);
  await main.link((specifier, { identifier }) => load(path.resolve(path.dirname(identifier), specifier)));
  const evaluation = main.evaluate();
  evaluation.catch(fail);
  // Without timers, all that the module has started is over by then.
  await setImmediate();
  return (await Promise.race([evaluation.then(() => true), setImmediate(false)])) ? output : undefined;
}

port.on("message", async (fileName) => {
  hasFailed = false;
  const output = await run(fileName).catch(() => undefined);
  port.postMessage(hasFailed ? undefined : output);
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
});
