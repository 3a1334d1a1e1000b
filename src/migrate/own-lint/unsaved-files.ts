import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type ts from "typescript";
import { importsOf } from "../../workspace/modules/import-graph.js";
import type { Snapshot } from "../source-texts.js";

/* Rules about imports look for the imported file on the disk, where the command has written nothing yet. */

const RESOLVER = fileURLToPath(new URL("unsaved-resolver.cjs", import.meta.url));

/** The settings, with a first resolver that finds the unsaved files. The usual resolvers are native code, and see only the disk. */
export function withResolver(settings: Record<string, unknown>, texts: Snapshot, program: ts.Program): object {
  const resolve = (text: string, importer: string): object => {
    const file = program.getSourceFile(importer);
    // A search for cycles begins with the linted file's own path.
    const { target = path.isAbsolute(text) ? program.getSourceFile(text) : undefined } =
      (file && importsOf(file, program).find(({ specifier }) => specifier.text === text)) ?? {};
    const isNew = target && texts.has(target.fileName) && !isSaved(target.fileName);
    return isNew ? { found: true, path: path.resolve(target.fileName) } : { found: false };
  };
  const before = (key: string, usual: unknown): object => ({
    [key]: [{ [RESOLVER]: { resolve } }, settings[key] ?? usual].flat(),
  });
  const next = settings["import-x/resolver-next"];
  return {
    ...settings,
    ...before("import/resolver", { node: settings["import/resolve"] ?? {} }),
    ...(next === undefined
      ? before(
          "import-x/resolver-legacy",
          settings["import-x/resolver"] ?? { node: settings["import-x/resolve"] ?? {} },
        )
      : { "import-x/resolver-next": [{ interfaceVersion: 3, name: "unsaved", resolve }, next].flat() }),
  };
}

const { existsSync: isSaved, statSync } = fs;
/** Rules keep what they have read of a file until its time changes. */
const times = new WeakMap<Snapshot, Date>();
let lastTime = 0;

/** While the work runs, Node's synchronous reads give these texts. Nothing else can run in between. */
export function withUnsavedFiles<Result>(texts: Snapshot, work: () => Result): Result {
  const mtime = times.get(texts) ?? new Date(++lastTime);
  times.set(texts, mtime);
  const unsaved = new Map([...texts].map(([name, text]) => [path.resolve(name), text]));
  const standIn = (real: (...args: never[]) => unknown, answer: (text: string, options: unknown) => unknown): unknown =>
    new Proxy(real, {
      apply(target, self, args: unknown[]): unknown {
        const [name, options] = args;
        const text = typeof name === "string" ? unsaved.get(name) : undefined;
        return text === undefined ? Reflect.apply(target, self, args) : answer(text, options);
      },
    });
  const real = { existsSync: fs.existsSync, readFileSync: fs.readFileSync, statSync: fs.statSync };
  Object.assign(fs, {
    existsSync: standIn(real.existsSync, () => true),
    readFileSync: standIn(real.readFileSync, (text, options) => (options ? text : Buffer.from(text))),
    statSync: standIn(real.statSync, () =>
      Object.defineProperties(statSync(RESOLVER), { mtime: { value: mtime }, mtimeMs: { value: mtime.getTime() } }),
    ),
  });
  syncBuiltinESMExports();
  try {
    return work();
  } finally {
    // A module that was loaded meanwhile may have kept a stand-in.
    unsaved.clear();
    Object.assign(fs, real);
    syncBuiltinESMExports();
  }
}
