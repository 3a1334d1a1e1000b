import type ts from "typescript";
import { getOrCreate } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { addsImport } from "../workspace/modules/load-order.js";
import { projectKeyOf } from "../workspace/program-loader.js";
import type { Attempt, Draft } from "./draft.js";

type Planned = Pick<Attempt, "keepsTypes"> & { readonly edits: readonly Omit<Edit, "file">[] };

/**
 * Under `--fix` each fixed file brings a new program, in which all searches would start again. This keeps the repairs
 * that were proven ahead of their file's turn. They are compiled again as far as other fixes bear on them.
 */
export class PlannedRepairs {
  private readonly files = new Map<string, { readonly text: string; readonly repairs: Map<string, Planned> }>();

  /** `options` are those under which it was allowed. */
  set(draft: Draft, options: object, { edits, keepsTypes, reads = [] }: Attempt, program: ts.Program): void {
    const file = draft.subject.getSourceFile();
    // Whether an import is harmless depends on those that other fixes add.
    if (!draft.retypes || reads.some(addsImport) || edits.some((edit) => edit.file !== file)) return;
    const name = nameOf(draft, program);
    if (this.files.get(name)?.text !== file.text) this.files.delete(name);
    const { repairs } = getOrCreate(this.files, name, () => ({ text: file.text, repairs: new Map<string, Planned>() }));
    repairs.set(keyOf(draft, options), {
      keepsTypes,
      edits: edits.map(({ start, end, text }) => ({ start, end, text })),
    });
  }

  /** The draft with just that attempt. */
  get(draft: Draft, options: object, program: ts.Program): Draft | undefined {
    const file = draft.subject.getSourceFile();
    const known = this.files.get(nameOf(draft, program));
    const planned = known?.text === file.text ? known.repairs.get(keyOf(draft, options)) : undefined;
    if (!planned) return undefined;
    const attempt = { ...planned, edits: planned.edits.map((edit) => ({ ...edit, file })) };
    return { ...draft, attempts: () => [attempt], conflicts: () => new Map() };
  }

  delete(draft: Draft, options: object, program: ts.Program): void {
    this.files.get(nameOf(draft, program))?.repairs.delete(keyOf(draft, options));
  }
}

function nameOf({ subject }: Draft, program: ts.Program): string {
  return `${projectKeyOf(program)} ${subject.getSourceFile().fileName}`;
}

function keyOf({ subject: { kind, pos, end } }: Draft, options: object): string {
  return JSON.stringify([kind, pos, end, options]);
}
