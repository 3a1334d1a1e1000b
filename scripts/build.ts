/* Bundles the plugin as CommonJS, which loads fastest beside the parser, with an ES module that hands it on, and the command. */
import fs from "node:fs";
import { bundleCommand, bundlePlugin } from "./bundles.js";

fs.rmSync("dist", { recursive: true, force: true });
await bundlePlugin("dist/index.cjs");
await bundleCommand("dist/migrate.cjs");
fs.copyFileSync("src/migrate/own-lint/unsaved-resolver.cjs", "dist/unsaved-resolver.cjs");
// An `import` would have Node search the whole bundle for its exports, which takes longer than to load it.
fs.writeFileSync(
  "dist/index.js",
  'import { createRequire } from "node:module";\n\nexport default createRequire(import.meta.url)("./index.cjs");\n',
);

const DECLARATION =
  'import type { TypeSafetyPlugin } from "./plugin-type.cjs";\n\ndeclare const plugin: TypeSafetyPlugin;\n';
fs.copyFileSync("src/plugin-type.ts", "dist/plugin-type.d.cts");
fs.writeFileSync("dist/index.d.ts", `${DECLARATION}export default plugin;\n`);
fs.writeFileSync("dist/index.d.cts", `${DECLARATION}export = plugin;\n`);
