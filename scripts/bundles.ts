import { build, type BuildOptions } from "esbuild";
import { requiredTypeScript } from "./required-typescript.js";

const PRELUDE = '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;';
const options: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  plugins: [requiredTypeScript],
  define: { "import.meta.url": "bundleUrl" },
};

export async function bundlePlugin(outfile: string): Promise<void> {
  const stdin = { contents: 'import plugin from "./src/index.js"; module.exports = plugin;', resolveDir: "." };
  await build({ ...options, stdin, outfile, banner: { js: PRELUDE } });
}

export async function bundleCommand(outfile: string): Promise<void> {
  const banner = { js: `#!/usr/bin/env node\n${PRELUDE}` };
  await build({ ...options, entryPoints: ["src/migrate/bin.ts"], outfile, banner });
}
