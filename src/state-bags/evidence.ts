import ts from "typescript";
import { getOrCreate } from "../collections.js";
import { namesIn } from "../syntax/name-index.js";
import { sectionOf } from "../syntax/sections.js";
import { findBuilders, type Builder } from "./builders.js";
import type { Candidate, Field, Tag } from "./candidates.js";
import { findAssertions, findReaders, type Reader } from "./readers.js";

/** Step two: what the program does with a candidate. Each part is gathered when first asked for, as most candidates drop out early. */
export class Evidence {
  readonly checker: ts.TypeChecker;
  private foundBuilders: readonly Builder[] | undefined;
  private foundAssertions: readonly Reader[] | undefined;
  private readonly foundReaders = new Map<string, Reader[]>();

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
    return (this.foundAssertions ??= this.candidate.fields.flatMap((field) =>
      findAssertions(field, this.candidate, this.program),
    ));
  }

  readers(field: Field): readonly Reader[] {
    return findReaders(field, this.candidate, this.program, () => true);
  }

  /** The readers that a test of the tag may lead to, because their section spells it before them. */
  readersNear(field: Field, tag: Tag): readonly Reader[] {
    const followsTag = (mention: ts.Node): boolean => {
      const { pos } = sectionOf(mention);
      // In a pattern, the tag can come after the field.
      const { end } = ts.isBindingElement(mention.parent) ? sectionOf(mention) : mention;
      return namesIn(mention.getSourceFile(), tag.name).some(
        (name) => pos <= name.pos && name.pos < end && !ts.isObjectLiteralElementLike(name.parent),
      );
    };
    return getOrCreate(this.foundReaders, `${field.name}\0${tag.name}`, () =>
      findReaders(field, this.candidate, this.program, followsTag),
    );
  }
}
