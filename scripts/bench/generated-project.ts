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

/** A chain of modules, each with an enum, a bag, a cast and a switch to fix. */
export function generateProject(modules: number): string {
  const directory = path.join(CORPUS, "bench", `generated-${String(modules)}`);
  fs.rmSync(directory, { recursive: true, force: true });
  fs.mkdirSync(path.join(directory, "src"), { recursive: true });
  fs.writeFileSync(path.join(directory, "package.json"), "{}");
  fs.writeFileSync(path.join(directory, "tsconfig.json"), JSON.stringify(TSCONFIG));
  const ids = Array.from({ length: modules }, (_, index) => String(index).padStart(4, "0"));
  ids.forEach((id, index) => {
    fs.writeFileSync(path.join(directory, "src", `m${id}.ts`), moduleText(id, ids[index - 1]));
  });
  return directory;
}
