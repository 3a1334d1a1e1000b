/*
 * Bundles the plugin as CommonJS, with an ES module that hands it on. An `import` of TypeScript would make Node scan all of it for
 * export names, which adds half a second to every run, while `require` finds it already loaded by the parser.
 */
import fs from "node:fs";
import { build, type Plugin } from "esbuild";

/** Without this, each source file would get its own copy of the compiler's two thousand exports. */
const oneTypeScript: Plugin = {
  name: "one-typescript",
  setup(bundler) {
    bundler.onResolve({ filter: /^typescript$/ }, ({ path, namespace }) =>
      namespace === "shared" ? { path, external: true } : { path, namespace: "shared" },
    );
    bundler.onLoad({ filter: /./, namespace: "shared" }, () => ({
      contents: 'export default require("typescript");',
    }));
  },
};

fs.rmSync("dist", { recursive: true, force: true });
await build({
  stdin: { contents: 'import plugin from "./src/index.js"; module.exports = plugin;', resolveDir: "." },
  outfile: "dist/index.cjs",
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  plugins: [oneTypeScript],
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
});
fs.writeFileSync("dist/index.js", 'import plugin from "./index.cjs";\n\nexport default plugin;\n');

const DECLARATION =
  'import type { TypeSafetyPlugin } from "./plugin-type.cjs";\n\ndeclare const plugin: TypeSafetyPlugin;\n';
fs.copyFileSync("src/plugin-type.ts", "dist/plugin-type.d.cts");
fs.writeFileSync("dist/index.d.ts", `${DECLARATION}export default plugin;\n`);
fs.writeFileSync("dist/index.d.cts", `${DECLARATION}export = plugin;\n`);
