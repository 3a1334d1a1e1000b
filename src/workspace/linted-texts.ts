import ts from "typescript";
import { scriptsOf, sourceOf } from "./components.js";
import { stampOf } from "./disk-state.js";
import { programWithTexts } from "./edited-program.js";
import { configPath, fileByRealName, isEmbeddedScript, isIsolated, isNative } from "./files.js";
import { realCodePath } from "./real-path.js";

/** A host that goes from project to project may have dropped the others. */
const MOST_PROGRAMS = 3;

interface Unsaved {
  readonly text: string;
  /** What the disk had at the time. */
  readonly saved: string | undefined;
  readonly stamp: string;
}

/**
 * ESLint writes its fixes only at the end of a run, and an editor has unsaved changes. So the text in which a file was
 * last linted stands for the file, until something else is saved there. Files are asked for by their real names.
 */
export class LintedTexts {
  private readonly unsaved = new Map<string, Unsaved>();
  private updates = new WeakMap<ts.Program, ts.Program>();
  /** The latest of the last few tsconfigs. A `WeakRef` would keep every one until the event loop turns. */
  private readonly programs = new Map<string | undefined, ts.Program>();
  private readonly configOfFile = new Map<string, string | undefined>();

  textOf(fileName: string): string | undefined {
    return this.standing(fileName)?.text ?? ts.sys.readFile(fileName);
  }

  unsavedFiles(): string[] {
    return [...this.unsaved.keys()];
  }

  /** The files that were noted and are not on the disk. */
  newFiles(): string[] {
    return this.unsavedFiles().filter((name) => this.unsaved.get(name)?.saved === undefined && this.standing(name));
  }

  /** For a file that was noted and never saved. */
  forget(fileName: string): void {
    this.unsaved.delete(realCodePath(fileName));
  }

  /** Changes whenever the file's text does. */
  versionOf(fileName: string): string {
    return this.standing(fileName)?.text ?? stampOf(fileName);
  }

  /** In milliseconds. Unsaved text is newer than anything on the disk. */
  changedAt(fileName: string): number {
    return this.standing(fileName) ? Infinity : Number.parseFloat(stampOf(fileName));
  }

  /**
   * Takes note of the file, and gives its program with the latest text of every file. In single-run mode the parser's
   * program lacks the fixes of earlier files. With `project`, a later pass even gets a program of that one file.
   */
  update(given: ts.Program, file: ts.SourceFile): { program: ts.Program; file: ts.SourceFile } {
    const fileName = file.fileName.replaceAll("\\", "/");
    if (!isEmbeddedScript(file) || scriptsOf(file)) this.note(fileName, sourceOf(file));
    if (isNative(given)) return { program: given, file };
    if (!isIsolated(given)) {
      this.configOfFile.set(fileName, configPath(given));
      this.programs.delete(configPath(given));
      this.programs.set(configPath(given), given);
      for (const config of [...this.programs.keys()].slice(0, -MOST_PROGRAMS)) this.programs.delete(config);
    }
    const base =
      (this.configOfFile.has(fileName) ? this.programs.get(this.configOfFile.get(fileName)) : undefined) ?? given;
    const known = this.updates.get(base);
    const program =
      known?.getSourceFile(fileName)?.text === file.text ? known : this.withLatestTexts(base, fileName, file.text);
    this.updates.set(base, program);
    const own = program.getSourceFile(fileName);
    return own ? { program, file: own } : { program: given, file };
  }

  note(anyName: string, text: string): void {
    const fileName = realCodePath(anyName);
    if (this.standing(fileName)?.text === text) return;
    const saved = ts.sys.readFile(fileName);
    const wasUnsaved = this.unsaved.delete(fileName);
    if (text !== saved) this.unsaved.set(fileName, { text, saved, stamp: stampOf(fileName) });
    if (wasUnsaved || text !== saved) this.updates = new WeakMap();
  }

  private standing(fileName: string): Unsaved | undefined {
    const entry = this.unsaved.get(fileName);
    if (!entry || entry.stamp === stampOf(fileName) || entry.text === ts.sys.readFile(fileName)) return entry;
    this.unsaved.delete(fileName);
    return undefined;
  }

  private withLatestTexts(program: ts.Program, lintedName: string, lintedText: string): ts.Program {
    const texts = new Map<ts.SourceFile, string>();
    for (const [name, { text, saved }] of this.unsaved) {
      const file = fileByRealName(name, program);
      if (file && !isEmbeddedScript(file) && file.text === saved && this.standing(name)) texts.set(file, text);
    }
    const linted = program.getSourceFile(lintedName);
    if (linted && linted.text !== lintedText) texts.set(linted, lintedText);
    if (texts.size === 0) return program;
    const updated = programWithTexts(program, texts);
    // Binding sets the parents of the nodes.
    updated.getTypeChecker();
    return updated;
  }
}
