import type ts from "typescript";
import { freshName, isNameTaken } from "../edits/names.js";
import { isInMarkup } from "../workspace/script-blocks.js";

/** Hands out names that are new to a file. */
export class FreeNames {
  private readonly claimed = new Set<string>();
  private readonly freed = new Set<string>();

  constructor(
    private readonly file: ts.SourceFile,
    private readonly checker: ts.TypeChecker,
  ) {}

  isTaken(name: string): boolean {
    const { file, checker } = this;
    return (
      this.claimed.has(name) || (!this.freed.has(name) && (isNameTaken(name, file, checker) || isInMarkup(name, file)))
    );
  }

  claim(wanted: string, alternatives?: readonly string[]): string {
    const name = freshName(wanted, (own) => this.isTaken(own), alternatives);
    this.claimed.add(name);
    return name;
  }

  /** For names that the file declares now, and will not afterwards. */
  free(names: readonly string[]): void {
    for (const name of names) this.freed.add(name);
  }
}
