import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { compareText } from "../collections.js";
import { applyEdits, editsByFile, type Edit } from "../edits/edit.js";
import type { LintedTexts } from "../workspace/linted-texts.js";

export interface FileChange {
  readonly fileName: string;
  /** Missing for a new file. */
  readonly before: { readonly text: string; readonly bytes: Buffer } | undefined;
  readonly text: string;
  readonly bytes: Buffer;
}

interface Original {
  readonly bytes: Buffer;
  readonly text: string;
  readonly encode: (text: string) => Buffer;
}

/** The files as they were read, and their texts as the migration has them. Nothing here touches the disk again. */
export class SourceTexts {
  private readonly originals = new Map<string, Original>();
  private current = new Map<string, string>();
  /** Grows with every change. */
  version = 0;

  constructor(
    fileNames: readonly string[],
    private readonly compiled: LintedTexts,
  ) {
    for (const fileName of fileNames) {
      const original = decode(fs.readFileSync(fileName));
      this.originals.set(fileName, original);
      if (!isUtf8(original.bytes)) compiled.note(fileName, original.text);
    }
  }

  has(fileName: string): boolean {
    return this.originals.has(fileName) || this.current.has(fileName);
  }

  set(fileName: string, text: string): void {
    this.current.set(fileName, text);
    this.compiled.note(fileName, text);
    this.version++;
  }

  /** Gives the names of the edited files. */
  apply(edits: readonly Edit[]): string[] {
    return [...editsByFile(edits)].map(([file, own]) => {
      this.set(file.fileName, applyEdits(file.text, own));
      return file.fileName;
    });
  }

  /** The result brings back the texts as they are now. */
  checkpoint(): () => void {
    return this.restorer(new Map(this.current));
  }

  /** Runs the work on the files as they were read. */
  asRead<Result>(work: () => Result): Result {
    const restore = this.checkpoint();
    this.restorer(new Map())();
    try {
      return work();
    } finally {
      restore();
    }
  }

  changes(): FileChange[] {
    return [...this.current]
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

  private restorer(saved: Map<string, string>): () => void {
    return () => {
      for (const fileName of new Set([...this.current.keys(), ...saved.keys()])) {
        const text = saved.get(fileName) ?? this.originals.get(fileName)?.text;
        if (text === undefined) this.compiled.forget(fileName);
        else this.compiled.note(fileName, text);
      }
      this.current = new Map(saved);
      this.version++;
    };
  }
}

/** As the compiler reads it, without the byte-order mark. Bytes that are no UTF-8 are each kept as one character. */
function decode(bytes: Buffer): Original {
  const isBigEndian = bytes[0] === 0xfe && bytes[1] === 0xff;
  const isWide = (isBigEndian || (bytes[0] === 0xff && bytes[1] === 0xfe)) && bytes.length % 2 === 0;
  const mark = bytes.subarray(0, isWide ? 2 : bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0);
  const encoding = isWide ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
  const inOrder = (buffer: Buffer): Buffer => (isWide && isBigEndian ? Buffer.from(buffer).swap16() : buffer);
  // New text may quote a literal from another file.
  const fit = (text: string): string =>
    encoding === "latin1"
      ? text.replace(/[\u0100-\uffff]/g, (own) => `\\u${own.charCodeAt(0).toString(16).padStart(4, "0")}`)
      : text;
  return {
    bytes,
    text: inOrder(bytes.subarray(mark.length)).toString(encoding),
    encode: (text) => Buffer.concat([mark, inOrder(Buffer.from(fit(text), encoding))]),
  };
}
