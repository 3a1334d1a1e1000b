import type ts from "typescript";
import { findBuilders, type Builder } from "./builders.js";
import type { Candidate } from "./candidates.js";
import { findReaders, type Reader } from "./readers.js";

/** Step two: what the program does with a candidate. Each part is gathered when first asked for, as most candidates drop out early. */
export class Evidence {
  readonly checker: ts.TypeChecker;
  private foundBuilders: readonly Builder[] | undefined;
  private foundAssertions: readonly Reader[] | undefined;
  private foundReaders: readonly Reader[] | undefined;

  constructor(
    readonly candidate: Candidate,
    readonly program: ts.Program,
  ) {
    this.checker = program.getTypeChecker();
  }

  get builders(): readonly Builder[] {
    return (this.foundBuilders ??= findBuilders(this.candidate, this.program));
  }

  /** The readers that take a field's presence for granted. */
  get assertions(): readonly Reader[] {
    return (this.foundAssertions ??= findReaders(this.candidate, this.program, true));
  }

  get readers(): readonly Reader[] {
    return (this.foundReaders ??= findReaders(this.candidate, this.program, false));
  }
}
