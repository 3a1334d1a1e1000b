import fs from "node:fs";
import path from "node:path";
import { CORPUS, TSCONFIG } from "../corpus/packages.js";

function moduleText(id: string, previous: string | undefined): string {
  return `${previous ? `import { Phase${previous}, start${previous} } from "./m${previous}.js";\n` : ""}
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

/** Modules with an enum, a bag, a cast and a switch to fix each. Where they share types, each uses those of the one before. */
export function generateProject(modules: number, sharesTypes: boolean): string {
  const sources = idsUpTo(modules).map(
    (id, index, ids) => [`src/m${id}.ts`, moduleText(id, sharesTypes ? ids[index - 1] : undefined)] as const,
  );
  const name = `${sharesTypes ? "chain" : "apart"}-${String(modules)}`;
  return create(name, [["package.json", {}], ["tsconfig.json", TSCONFIG], ...sources]);
}
