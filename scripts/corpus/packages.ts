import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** Published packages that ship their TypeScript. They are installed into an ignored folder and never committed. */
export const PACKAGES: ReadonlyMap<string, string> = new Map([
  ["matrix-js-sdk", "37.5.0"],
  ["hls.js", "1.7.5"],
  ["@microsoft/signalr", "11.0.0"],
  ["@grpc/grpc-js", "1.14.7"],
  ["@azure/msal-browser", "5.32.0"],
  ["ra-core", "5.15.7"],
  ["@tanstack/query-core", "5.108.9"],
  ["rxjs", "7.8.2"],
  ["effect", "4.2.1"],
]);

const SUPPORT = { "@types/node": "20.19.43", "@types/react": "19.3.4", react: "19.3.1" };

export const TSCONFIG = {
  compilerOptions: {
    strict: true,
    useUnknownInCatchVariables: false,
    skipLibCheck: true,
    noEmit: true,
    target: "esnext",
    module: "preserve",
    moduleResolution: "bundler",
    jsx: "react-jsx",
    allowImportingTsExtensions: true,
    resolveJsonModule: true,
    types: ["node"],
    paths: { "*": ["./src/*"] },
  },
  include: ["src"],
  exclude: ["**/*.test.*", "**/*.spec.*", "**/*.stories.*", "**/__tests__"],
};

export const CORPUS = path.resolve(import.meta.dirname, "../../.corpus");

export function choosePackages(names: readonly string[]): string[] {
  const unknown = names.filter((name) => !PACKAGES.has(name));
  if (unknown.length > 0) {
    console.error(`Unknown package: ${unknown.join(", ")}. Choose from: ${[...PACKAGES.keys()].join(", ")}.`);
    process.exit(2);
  }
  return names.length > 0 ? [...names] : [...PACKAGES.keys()];
}

export function install(): void {
  const manifest = JSON.stringify(
    { private: true, dependencies: { ...Object.fromEntries(PACKAGES), ...SUPPORT } },
    null,
    2,
  );
  const stamp = path.join(CORPUS, "installed.json");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === manifest) return;
  console.error("Installing the corpus…");
  fs.mkdirSync(CORPUS, { recursive: true });
  fs.writeFileSync(path.join(CORPUS, "package.json"), manifest);
  execFileSync("npm", ["install", "--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund"], {
    cwd: CORPUS,
    stdio: "inherit",
  });
  fs.writeFileSync(stamp, manifest);
}

export function folderName(name: string): string {
  return name.replace(/^@.*\//, "");
}

export function sourcesOf(name: string): string {
  return path.join(CORPUS, "node_modules", name, "src");
}

/** A fresh copy of the package's sources, ready to lint. */
export function copyPackage(name: string, area: string): string {
  const directory = path.join(CORPUS, area, folderName(name));
  fs.rmSync(directory, { recursive: true, force: true });
  fs.cpSync(sourcesOf(name), path.join(directory, "src"), { recursive: true });
  fs.copyFileSync(path.join(sourcesOf(name), "../package.json"), path.join(directory, "package.json"));
  fs.writeFileSync(path.join(directory, "tsconfig.json"), JSON.stringify(TSCONFIG, null, 2));
  return directory;
}
