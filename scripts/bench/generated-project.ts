import fs from "node:fs";
import path from "node:path";
import { CORPUS, TSCONFIG } from "../corpus/packages.js";

function moduleText(id: string, previous: string | undefined, from = `./m${previous ?? ""}.js`): string {
  return `${previous ? `import { Phase${previous}, start${previous} } from "${from}";\n` : ""}
export enum Phase${id} { Idle = "idle-${id}", Busy = "busy-${id}", Done = "done-${id}" }

export interface Reply${id} { ok: boolean; data?: number[]; error?: string }
export interface Settings${id} { name: string; limits: { low: number; high: number } }

export function start${id}(size: number): Reply${id} {
  return size > 0 ? { ok: true, data: [size] } : { ok: false, error: "empty" };
}

export function read${id}(text: string): Settings${id} {
  return JSON.parse(text) as Settings${id};
}

export function show${id}(phase: Phase${id}): void {
  switch (phase) {
    case Phase${id}.Idle:
      console.log(${previous ? `Phase${previous}.Done, start${previous}(1).data` : "phase"});
  }
}
`;
}

function create(name: string, files: readonly (readonly [name: string, content: string | object])[]): string {
  const directory = path.join(CORPUS, "bench", name);
  fs.rmSync(directory, { recursive: true, force: true });
  for (const [file, content] of files) {
    fs.mkdirSync(path.dirname(path.join(directory, file)), { recursive: true });
    fs.writeFileSync(path.join(directory, file), typeof content === "string" ? content : JSON.stringify(content));
  }
  return directory;
}

const idsUpTo = (length: number): string[] => Array.from({ length }, (_, index) => String(index).padStart(4, "0"));

/** A chain of modules, each with an enum, a bag, a cast and a switch to fix. */
export function generateProject(modules: number): string {
  const sources = idsUpTo(modules).map((id, index, ids) => [`src/m${id}.ts`, moduleText(id, ids[index - 1])] as const);
  return create(`generated-${String(modules)}`, [["package.json", {}], ["tsconfig.json", TSCONFIG], ...sources]);
}

const MODULES_A_PACKAGE = 10;

/** Packages of ten such modules. Each but the first imports the last module of one package before it, so they form a tree. */
export function generateWorkspace(count: number): string {
  const ids = idsUpTo(count * MODULES_A_PACKAGE);
  const compilerOptions = { ...TSCONFIG.compilerOptions, paths: undefined };
  const packages = Array.from({ length: count }, (_, index) => {
    const own = ids.slice(index * MODULES_A_PACKAGE, (index + 1) * MODULES_A_PACKAGE);
    const parent = Math.floor((index - 1) / 2);
    const files = own.map((id, place) => {
      const text =
        place > 0
          ? moduleText(id, own[place - 1])
          : moduleText(id, ids[(parent + 1) * MODULES_A_PACKAGE - 1], `p${String(parent)}`);
      return [`src/m${id}.ts`, text] as const;
    });
    const manifest = { name: `p${String(index)}`, type: "module", exports: `./src/m${own.at(-1) ?? ""}.ts` };
    return {
      name: manifest.name,
      files: [["package.json", manifest], ["tsconfig.json", { compilerOptions }], ...files] as const,
    };
  });
  const directory = create(`workspace-${String(count)}`, [
    ["package.json", { workspaces: ["packages/*"] }],
    ...packages.flatMap(({ name, files }) =>
      files.map(([file, content]) => [`packages/${name}/${file}`, content] as const),
    ),
  ]);
  fs.mkdirSync(path.join(directory, "node_modules"));
  for (const { name } of packages)
    fs.symlinkSync(path.join(directory, "packages", name), path.join(directory, "node_modules", name), "junction");
  return directory;
}
