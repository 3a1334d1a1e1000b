/* Bundles the plugin as CommonJS, which loads fastest beside the parser, with an ES module that hands it on. */
import fs from "node:fs";
import { build } from "esbuild";
import { requiredTypeScript } from "./required-typescript.js";

fs.rmSync("dist", { recursive: true, force: true });
await build({
  stdin: { contents: 'import plugin from "./src/index.js"; module.exports = plugin;', resolveDir: "." },
  outfile: "dist/index.cjs",
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  plugins: [requiredTypeScript],
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
});
fs.writeFileSync("dist/index.js", 'import plugin from "./index.cjs";\n\nexport default plugin;\n');

const DECLARATION =
  'import type { TypeSafetyPlugin } from "./plugin-type.cjs";\n\ndeclare const plugin: TypeSafetyPlugin;\n';
fs.copyFileSync("src/plugin-type.ts", "dist/plugin-type.d.cts");
fs.writeFileSync("dist/index.d.ts", `${DECLARATION}export default plugin;\n`);
fs.writeFileSync("dist/index.d.cts", `${DECLARATION}export = plugin;\n`);
