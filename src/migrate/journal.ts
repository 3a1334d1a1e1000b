import fs from "node:fs";
import path from "node:path";
import { Failure } from "./failure.js";
import { field } from "./fields.js";

/** A file that is being replaced. */
export interface Replacement {
  /** Its real path. */
  readonly target: string;
  /** Missing for a new file. */
  readonly before: Buffer | undefined;
  readonly after: Buffer;
  /** How many of the folders above it have to be made. */
  readonly newFolders: number;
}

/** The replacements that a run has begun and has not settled yet. It outlives a kill, in a folder that git does not show. */
export class Journal {
  private readonly folder: string;
  private readonly file: string;

  constructor(private readonly root: string) {
    this.folder = path.join(root, ".type-safety-migrate");
    this.file = path.join(this.folder, "journal");
  }

  begin(replacements: readonly Replacement[]): void {
    const files = replacements.map(({ target, before, after, newFolders }) => ({
      newFolders,
      name: path.relative(this.root, target),
      before: before?.toString("base64"),
      after: after.toString("base64"),
    }));
    // This fails where another run has made the folder.
    fs.mkdirSync(this.folder);
    try {
      fs.writeFileSync(path.join(this.folder, ".gitignore"), "*\n");
      fs.writeFileSync(this.file, JSON.stringify({ pid: process.pid, files }), { flush: true, mode: 0o600 });
    } catch (error) {
      this.end();
      throw error;
    }
  }

  end(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  /** Those of a run that is gone. Nothing where the last run ended well. */
  abandoned(): Replacement[] | undefined {
    if (!fs.existsSync(this.folder)) return undefined;
    const entries = this.read();
    const [pid, files] = [field(entries, "pid"), field(entries, "files")];
    if (typeof pid === "number" && pid !== process.pid && isRunning(pid))
      throw new Failure(`Another run, process ${String(pid)}, is writing here. If it is not, delete ${this.folder}.`);
    const bytesOf = (text: unknown): Buffer => Buffer.from(String(text), "base64");
    return (Array.isArray(files) ? files : []).map((entry: unknown) => ({
      target: path.resolve(this.root, String(field(entry, "name"))),
      before: field(entry, "before") === undefined ? undefined : bytesOf(field(entry, "before")),
      after: bytesOf(field(entry, "after")),
      newFolders: Number(field(entry, "newFolders") ?? 0),
    }));
  }

  private read(): unknown {
    try {
      return JSON.parse(fs.readFileSync(this.file, "utf8"));
    } catch {
      // The run ended before its journal was complete, and so before it touched a file.
      return undefined;
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
