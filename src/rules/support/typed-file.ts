import type { TSESLint } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { Change } from "../../project/change.js";
import { isGenerated } from "../../project/file-kinds.js";
import { withRealProgram } from "../../project/isolated-pass.js";
import { unlessCompilerFails } from "../../types/compiler-failure.js";
import { sharedOptions, type SharedOptions } from "./options.js";

export type Context<MessageId extends string = string> = Readonly<TSESLint.RuleContext<MessageId, readonly unknown[]>>;

/** The linted file as the compiler sees it. All rules of this plugin share one for each pass over a file. */
export interface TypedFile {
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  /** The fixes that rules which ran earlier have handed to ESLint. */
  readonly offered: Change[];
  /** The rules whose autofix is on. */
  readonly fixingRules: Set<string>;
}

const typedFiles = new WeakMap<object, TypedFile>();

const MISSING_TYPES =
  "eslint-plugin-type-safety needs type information, and this file has none. Turn it on in your ESLint config with " +
  "`languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } }`, " +
  "or turn the type-safety rules off for files that are in no tsconfig.";

/** Nothing for other languages and for JavaScript that is linted without types. */
function typedFileOf<MessageId extends string>(context: Context<MessageId>): TypedFile | undefined {
  const { sourceCode } = context;
  const known = typedFiles.get(sourceCode);
  if (known) return known;
  const program = sourceCode.parserServices?.program;
  const file = program && sourceCode.parserServices.esTreeNodeToTSNodeMap?.get(sourceCode.ast);
  if (!program || !file) {
    // The physical name, so that a code block in Markdown is skipped too.
    if (/\.[cm]?tsx?$/.test(context.physicalFilename)) throw new Error(MISSING_TYPES);
    return undefined;
  }
  const real = context.languageOptions.parserOptions.project ? withRealProgram(program, file) : { program, file };
  const typed: TypedFile = { ...real, offered: [], fixingRules: new Set() };
  typedFiles.set(sourceCode, typed);
  return typed;
}

/** Runs `check` once the file has been walked, when every rule has been created and `fixingRules` is complete. */
export function onTypedFile<MessageId extends string>(
  context: Context<MessageId>,
  given: Partial<SharedOptions> | undefined,
  check: (typed: TypedFile, options: SharedOptions) => void,
): TSESLint.RuleListener {
  const options = sharedOptions(context.settings, given);
  const typed = typedFileOf(context);
  if (!typed || (!options.checkGenerated && isGenerated(typed.file))) return {};
  if (options.autofix) typed.fixingRules.add(context.id.replace(/.*\//, ""));
  return {
    "Program:exit"(): void {
      // Each finding is guarded where it is found. This is for the questions that belong to no single one.
      unlessCompilerFails(
        () => {
          check(typed, options);
        },
        () => undefined,
      );
    },
  };
}
