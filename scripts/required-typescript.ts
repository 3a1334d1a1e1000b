import type { Plugin } from "esbuild";

/**
 * Gives a bundle one `require` of TypeScript. An `import` would make Node scan all of it for export names, which takes half
 * a second, and esbuild would copy its two thousand exports for each source file.
 */
export const requiredTypeScript: Plugin = {
  name: "required-typescript",
  setup(bundler) {
    bundler.onResolve({ filter: /^typescript$/ }, ({ path, namespace }) =>
      namespace === "shared" ? { path, external: true } : { path, namespace: "shared" },
    );
    bundler.onLoad({ filter: /./, namespace: "shared" }, () => ({
      contents: 'export default require("typescript");',
    }));
  },
};
