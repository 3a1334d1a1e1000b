import type ts from "typescript";
import type { CheckWriter } from "../../../checks/check-writer.js";
import type { Entry, MismatchMode, Validator } from "../../../checks/entry.js";
import type { FreeNames } from "../../../checks/free-names.js";
import type { CheckName } from "../../../checks/naming.js";
import type { StoredCheck } from "../../../checks/stored.js";
import { aliasLines, needsAlias, textOnOneLine, textWithoutComments } from "../../../checks/type-text.js";
import type { StatementList } from "../../../syntax/declarations.js";
import { currentChecks, type CurrentCheck } from "./stored-checks.js";

/** A function that is needed to check values of a type. */
export interface CheckRequest extends Pick<Entry, "mode" | "source"> {
  readonly name: CheckName;
  readonly typeNode: ts.TypeNode;
  readonly target: ts.Type;
  /** Where the check is declared: the file, or the innermost block that declares a name of the type. */
  readonly container: StatementList;
}

export interface CheckFunction {
  readonly name: string;
  /** The second argument, for a function that takes one. */
  readonly path: string | undefined;
  /** True where the type's text, comments included, has gone into an alias. */
  readonly movesType: boolean;
  /** One that the file or the shared module has already. */
  readonly stored?: StoredCheck;
}

/** The path that is written into the check. Nothing where each caller gives its own. */
function ownPathOf({ kind, path }: CheckName): string | undefined {
  return kind === "shared" ? undefined : path;
}

/** The name of a check that only warns must not suggest that it rejects. */
export function otherNames(stem: string, mode: MismatchMode): string[] {
  return mode === "warn" ? [`watched${stem}`, `observed${stem}`] : [`parse${stem}`, `require${stem}`];
}

/** A check of the file that does just what is asked for. */
export function storedCheckFor(
  request: CheckRequest,
  file: ts.SourceFile,
  program: ts.Program,
): CheckFunction | undefined {
  const { name, mode, source, target, typeNode, container } = request;
  const path = ownPathOf(name);
  const isSame = ({ stored, state }: CurrentCheck): boolean =>
    state === "fresh" &&
    stored.mode === mode &&
    stored.path === path &&
    (stored.declaration.parent === file || stored.declaration.parent === container) &&
    (source.kind === "generated"
      ? stored.fingerprint !== undefined
      : stored.declaration.getText().includes(source.call.replace(/value\)$/, ""))) &&
    program.getTypeChecker().getTypeFromTypeNode(stored.type) === target;
  const stored = needsAlias(typeNode) ? undefined : currentChecks(file, program).find(isSame)?.stored;
  return (
    stored && { name: stored.name.text, path: path === undefined ? name.path : undefined, movesType: false, stored }
  );
}

/** Names the new checks of one file, and hands them to its writer. Equal requests share a function. */
export class NewChecks {
  private readonly functions = new Map<string, string>();
  private readonly aliases = new Map<string, string>();

  constructor(
    private readonly writer: CheckWriter,
    private readonly names: FreeNames,
  ) {}

  /** `sourceFor` can give the check another source, once its type has a name. */
  functionFor(
    request: CheckRequest,
    sourceFor?: (typeText: string, stem: string) => Validator | undefined,
  ): CheckFunction {
    const { name, typeNode, mode, container } = request;
    const scope = String(container.pos) + String(container.kind);
    // An alias that is named after another place would send the reader of a warning there.
    const text = `${scope} ${name.kind === "type" ? name.stem : ""} ${textWithoutComments(typeNode).replace(/\n\s*/g, "\n")}`;
    const movesType = needsAlias(typeNode) && !this.aliases.has(text);
    if (movesType) this.aliases.set(text, this.names.claim(name.stem, [...name.otherStems, `Parsed${name.stem}`]));
    const alias = this.aliases.get(text);
    const typeText = alias ?? textOnOneLine(typeNode);
    const path = (name.kind === "type" ? alias : undefined) ?? ownPathOf(name);
    const stem = name.kind === "place" ? name.stem : (alias ?? name.stem);
    const source = sourceFor?.(typeText, alias ?? name.stem) ?? request.source;
    const key = JSON.stringify([scope, typeText, path, mode, source.kind === "generated" ? "" : source.call]);
    const functionName = this.functions.get(key) ?? this.names.claim(`checked${stem}`, otherNames(stem, mode));
    if (!this.functions.has(key))
      this.writer.add(
        { functionName, typeText, path, mode, source },
        container,
        movesType ? aliasLines(typeText, typeNode, this.writer.style) : [],
      );
    this.functions.set(key, functionName);
    return { name: functionName, path: path === undefined ? name.path : undefined, movesType };
  }
}
