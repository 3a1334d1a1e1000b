import { expect, onTestFinished, test, vi } from "vitest";
import plugin from "../src/index.js";
import { javaScriptCompiler } from "../src/proof/javascript-compiler.ts";
import { NativeCompiler } from "../src/proof/native-compiler.ts";
import { Project } from "./support/project.js";
import { linkNativeCompiler } from "./support/scratch.js";

const files = {
  "enums.ts": "/* ☃ 𝄞 */ export enum Safe { A }\nexport enum Widened { A, B }\n",
  "user.ts": `import { Safe, Widened } from "./enums.js";
/* ☃ 𝄞 ☃ 𝄞 ☃ 𝄞 ☃ 𝄞 ☃ 𝄞 ☃ 𝄞 ☃ 𝄞 ☃ 𝄞 */ export const old: string = Safe.A;
let value = Widened.A;
value = Widened.B;
`,
};
const VERDICTS = ["fixable", "new compiler error TS2322 at user.ts:4"];

function spyOn(object, name) {
  const spy = vi.spyOn(object, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

async function verdictsOf(project) {
  const { messages } = await project.lint({ "no-enum": undefined });
  return messages.map(({ fix, message }) => (fix ? "fixable" : /Not fixed: (.*?:\d+)\./.exec(message)[1]));
}

function withNative(compilerOptions) {
  const project = new Project(files, compilerOptions);
  linkNativeCompiler(project.directory);
  return project;
}

test("where it is installed, it gives the errors both before and after", async () => {
  const javaScript = spyOn(javaScriptCompiler, "diagnose");
  expect(await verdictsOf(withNative())).toEqual(VERDICTS);
  expect(javaScript).not.toHaveBeenCalled();
});

test("it is not used for an option that it no longer has", async () => {
  const native = spyOn(NativeCompiler.prototype, "diagnose");
  expect(await verdictsOf(withNative({ baseUrl: ".", ignoreDeprecations: "6.0" }))).toEqual(VERDICTS);
  expect(native).not.toHaveBeenCalled();
});

test("where it fails, there is one warning and the other compiler takes over", async () => {
  const warn = spyOn(process, "emitWarning").mockReturnValue();
  spyOn(NativeCompiler.prototype, "diagnose").mockImplementation(() => {
    throw new Error("Its process is gone.");
  });
  expect(await verdictsOf(withNative())).toEqual(VERDICTS);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("Its process is gone."));
});

test("clearCaches ends its process, and the next lint starts another", async () => {
  const [start, close] = [spyOn(NativeCompiler, "start"), spyOn(NativeCompiler.prototype, "close")];
  const project = withNative();
  await verdictsOf(project);
  plugin.clearCaches();
  expect(close).toHaveBeenCalledOnce();
  expect(await verdictsOf(project)).toEqual(VERDICTS);
  expect(start).toHaveBeenCalledTimes(2);
});
