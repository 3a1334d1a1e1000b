import type ts from "typescript";
import { getOrCreate, memoize } from "../collections.js";
import { configPath } from "./files.js";

/** Stands for a program without keeping it alive. */
const tokenOf = memoize<ts.Program, object>(() => ({}));

/** Where a value is kept: by file and kind of work, and there by what it is about. */
export interface Slot {
  readonly file: ts.SourceFile;
  readonly kind: string;
  readonly identity: string;
}

/**
 * An editor makes a new program for each keystroke, and `--fix` for each pass. This keeps values across them.
 * A shelf holds only what the latest program asked for, so typing does not make it grow.
 */
export class Shelves<Value> {
  private readonly current = new Map<string, { readonly token: object; readonly values: Map<string, Value> }>();
  /** The file's other findings may still ask for theirs. */
  private readonly previous = memoize<ts.Program, Map<string, Map<string, Value>>>(() => new Map());

  get(slot: Slot, program: ts.Program): Value | undefined {
    const key = keyOf(slot, program);
    const value =
      this.current.get(key)?.values.get(slot.identity) ?? this.previous(program).get(key)?.get(slot.identity);
    if (value !== undefined) this.set(slot, value, program);
    return value;
  }

  set(slot: Slot, value: Value, program: ts.Program): void {
    const key = keyOf(slot, program);
    const token = tokenOf(program);
    const old = this.current.get(key);
    if (old?.token !== token) {
      if (old) getOrCreate(this.previous(program), key, () => old.values);
      this.current.set(key, { token, values: new Map() });
    }
    this.current.get(key)?.values.set(slot.identity, value);
  }
}

function keyOf({ file, kind }: Slot, program: ts.Program): string {
  return `${configPath(program) ?? ""} ${file.fileName} ${kind}`;
}
