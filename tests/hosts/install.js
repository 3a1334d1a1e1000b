import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const COMMON = {
  "typescript-eslint": "8.74.0",
  "@typescript-eslint/parser": "8.74.0",
  "@typescript-eslint/utils": "8.74.0",
  "@types/node": "20.19.43",
  jiti: "2",
};
const HOSTS = {
  oldest: {
    eslint: "9.22.0",
    prettier: "3.10.3",
    typescript: "5.4.5",
    "typescript-eslint": "8.30.0",
    "@typescript-eslint/parser": "8.30.0",
    "@typescript-eslint/utils": "8.30.0",
  },
  newest: {
    eslint: "10.17.0",
    typescript: "6.0.3",
    "vue-eslint-parser": "10",
    "vscode-langservers-extracted": "4.10.0",
    oxlint: "1.98.0",
    "@biomejs/biome": "2.4.4",
    publint: "0.3",
    "@arethetypeswrong/cli": "0.18",
  },
  seven: { eslint: "10.17.0", typescript: "npm:@typescript/typescript6@6", "@typescript/native": "npm:typescript@7.1" },
};

/** Installs the packed plugin beside each set of hosts, outside the checkout. */
export default function install({ provide }) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "type-safety-hosts-")));
  const checkout = path.resolve(import.meta.dirname, "../..");
  execFileSync("npm", ["pack", "--silent", "--pack-destination", root], { cwd: checkout });
  const tarball = path.join(root, fs.readdirSync(root)[0]);
  const installInto = (name, dependencies) => {
    fs.mkdirSync(path.join(root, name));
    fs.writeFileSync(path.join(root, name, "package.json"), JSON.stringify({ private: true, dependencies }));
    execFileSync("npm", ["install", "--no-audit", "--no-fund", "--loglevel=error"], {
      cwd: path.join(root, name),
      stdio: "inherit",
    });
  };
  for (const [name, versions] of Object.entries(HOSTS))
    installInto(name, { ...COMMON, ...versions, "eslint-plugin-type-safety": `file:${tarball}` });
  installInto("managers", { pnpm: "12", yarn: "1" });
  // For projects that install everything themselves.
  fs.mkdirSync(path.join(root, "bare"));
  // Yarn does not follow npm's choice of registry.
  const registry = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim();
  provide("hosts", { root, tarball, checkout, registry });
  return () => fs.rmSync(root, { recursive: true });
}
