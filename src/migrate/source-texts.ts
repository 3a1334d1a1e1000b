import fs from "node:fs";
import { compareText } from "../collections.js";
import { applyEdits, editsByFile, type Edit } from "../edits/edit.js";
import { editInSource, sourceOf } from "../workspace/components.js";
import type { LintedTexts } from "../workspace/linted-texts.js";
import { decode, type Decoded } from "./encoding.js";
import { Failure, messageOf } from "./failure.js";

export interface FileChange {
  readonly fileName: string;
  /** Missing for a new file. */
  readonly before: Decoded | undefined;
  readonly text: string;
  readonly bytes: Buffer;
}

/** The texts that the migration has made, by file. */
export type Snapshot = ReadonlyMap<string, string>;

/** The files as they were read, and their texts as the migration has them. Nothing here writes to the disk. */
export class SourceTexts {
  private readonly originals = new Map<string, Decoded>();
  /** Replaced on every change. */
  snapshot: Snapshot = new Map();

  constructor(private readonly compiled: LintedTexts) {}

  /** Reads the file on the first call. Nothing for a file that is not on the disk. */
  original(fileName: string): Decoded | undefined {
    if (!this.originals.has(fileName) && fs.existsSync(fileName)) this.originals.set(fileName, read(fileName));
    return this.originals.get(fileName);
  }

  textOf(fileName: string): string | undefined {
    return this.snapshot.get(fileName) ?? this.original(fileName)?.text;
  }

  set(texts: Iterable<readonly [fileName: string, text: string]>): void {
    const changed = [...texts];
    for (const [fileName, text] of changed) {
      this.original(fileName);
      this.compiled.note(fileName, text);
    }
    if (changed.length > 0) this.snapshot = new Map([...this.snapshot, ...changed]);
  }

  apply(edits: readonly Edit[]): void {
    const byFile = editsByFile(edits.flatMap((edit) => editInSource(edit) ?? []));
    this.set([...byFile].map(([file, own]) => [file.fileName, applyEdits(sourceOf(file), own)]));
  }

  restore(snapshot: Snapshot): void {
    for (const fileName of this.snapshot.keys()) this.compiled.forget(fileName);
    for (const [fileName, text] of snapshot) this.compiled.note(fileName, text);
    this.snapshot = snapshot;
  }

  /** Runs the work on the files as they were read. */
  asRead<Result>(work: () => Result): Result {
    const { snapshot } = this;
    this.restore(new Map());
    try {
      return work();
    } finally {
      this.restore(snapshot);
    }
  }

  changes(): FileChange[] {
    return [...this.snapshot]
      .map(([fileName, text]) => {
        const before = this.originals.get(fileName);
        return { fileName, before, text, bytes: before ? before.encode(text) : Buffer.from(text) };
      })
      .filter(({ before, text }) => text !== before?.text)
      .sort((a, b) => compareText(a.fileName, b.fileName));
  }

  /** Each file that the migration rests on, with its bytes. */
  inputs(): Map<string, Buffer> {
    return new Map([...this.originals].map(([fileName, { bytes }]) => [fileName, bytes]));
  }
}

function read(fileName: string): Decoded {
  try {
    return decode(fs.readFileSync(fileName));
  } catch (error) {
    throw new Failure(`${fileName} can't be read: ${messageOf(error)}`);
  }
}
