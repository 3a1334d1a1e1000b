import type { OuterType } from "./outer-types.js";
import type { Shape } from "./shape.js";

/** What a check does with a value that does not fit. */
export type MismatchMode = "warn" | "throw";

/** What the user has chosen for new checks. */
export interface CheckSettings {
  readonly onMismatch: MismatchMode;
  readonly validator: "generated" | "zod";
  /** `path#name`, from the folder of the package. */
  readonly reportTo?: string | undefined;
  readonly checksModule?: string | undefined;
}

/** A schema or function of the user's that defines what passes. */
export interface Validator {
  /** A guard returns a boolean, an assertion throws, and the call of a schema is that of its `safeParse` or `validate`. */
  readonly kind: "guard" | "assertion" | "zod" | "valibot" | "standard";
  /** The way from the checked type to the one that this is for. */
  readonly outerTypes: readonly OuterType[];
  /** The call, with `value` as its last argument. */
  readonly call: string;
  /** For a function that does not take `unknown`. */
  readonly takes?: string;
  /** A type that the checked one must fit, so that the compiler notices where the two drift apart. */
  readonly tie?: string;
}

export interface GeneratedSource {
  readonly kind: "generated";
  readonly shape: Shape;
}

/** A function that the project's code calls, and that gives its value back. */
export interface Entry {
  readonly functionName: string;
  readonly typeText: string;
  /** The start of the path in a message. Missing where each caller gives its own. */
  readonly path: string | undefined;
  readonly mode: MismatchMode;
  readonly source: GeneratedSource | Validator;
}
