import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inject } from "vitest";

export const { root, tarball, checkout, registry } = inject("hosts");
export const OPTIONS = {
  strict: true,
  target: "es2022",
  module: "nodenext",
  types: [],
  noEmit: true,
  skipLibCheck: true,
};

export const NATIVE_BACKEND = { TYPESCRIPT_ESLINT_EXPERIMENTAL_BACKEND: "tsgo" };

export const example = Object.fromEntries(
  fs
    .readdirSync(path.join(checkout, "example/src"))
    .map((name) => [`src/${name}`, fs.readFileSync(path.join(checkout, "example/src", name), "utf8")]),
);

export function configText(parserOptions = "projectService: true", more = "") {
  return `import { defineConfig } from "eslint/config";
import typeSafety from "eslint-plugin-type-safety";
import tseslint from "typescript-eslint";

export default defineConfig(
  { ignores: ["eslint.config.*"] },
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser, parserOptions: { ${parserOptions} } } },
  typeSafety.configs.recommended,
  ${more}
);
`;
}

/** A user's project, in a folder that resolves packages from one of the installed hosts. */
export class Site {
  constructor(host, files) {
    this.modules = path.join(root, host, "node_modules");
    this.directory = fs.mkdtempSync(path.join(root, host, "site-"));
    this.write({
      "package.json": { type: "module" },
      "tsconfig.json": { compilerOptions: OPTIONS, include: ["src"] },
      "eslint.config.js": configText(),
      ...files,
    });
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const file = path.join(this.directory, name);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      if (content === undefined) fs.rmSync(file, { force: true });
      else fs.writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
    }
  }

  read(name) {
    return fs.readFileSync(path.join(this.directory, name), "utf8");
  }

  node(args, env = {}) {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: this.directory,
      encoding: "utf8",
      env: { ...process.env, CI: "", NO_COLOR: "1", ...env },
    });
    return { status, stdout, output: stdout + stderr };
  }

  /** Runs commands as a user's shell would, with pnpm and Yarn at hand, and gives their output. */
  shell(commands) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
    );
    const PATH = [path.join(root, "managers/node_modules/.bin"), process.env.PATH].join(path.delimiter);
    const { status, stdout, stderr } = spawnSync("sh", ["-ec", commands], {
      cwd: this.directory,
      encoding: "utf8",
      env: {
        ...Object.fromEntries(inherited),
        PATH,
        YARN_REGISTRY: registry,
        npm_config_audit: "false",
        NO_COLOR: "1",
      },
    });
    if (status !== 0) throw new Error(`${commands}\n${stdout}${stderr}`);
    return stdout + stderr;
  }

  /** The reports as `file:line rule message`, with `[fix]` before the message where there is one. */
  eslint(args = [], env = {}) {
    const { status, stdout, output } = this.node(
      [path.join(this.modules, "eslint/bin/eslint.js"), "--format=json", ...args],
      env,
    );
    if (status > 1 || output.includes("native TypeScript compiler failed")) throw new Error(output);
    return JSON.parse(stdout)
      .flatMap(({ filePath, messages }) =>
        messages.map(
          ({ line, ruleId, fix, message }) =>
            `${path.relative(this.directory, filePath)}:${line} ${ruleId?.replace("type-safety/", "")} ${fix ? "[fix] " : ""}${message}`,
        ),
      )
      .sort();
  }

  /** The compiler's output, which is empty if all is well. */
  tsc(...args) {
    return this.node([path.join(this.modules, "typescript/lib/tsc.js"), ...args]).output;
  }
}

export const places = (reports) => reports.map((report) => report.split(" ", 2).join(" "));

export const EXAMPLE_PLACES = [
  "src/log.ts:1 no-enum",
  "src/order.ts:1 no-enum",
  "src/order.ts:14 no-unvalidated-cast",
  "src/order.ts:18 exhaustive-switch",
  "src/payment.ts:1 prefer-discriminated-union",
];
