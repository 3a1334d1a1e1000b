import ts from "typescript";
import { isSharedModule } from "../../checks/shared-module.js";
import { DISABLE_REASON } from "../../checks/stored.js";
import { compareText, groupBy } from "../../collections.js";
import { commentsIn } from "../../edits/comments.js";
import { insert, type Edit } from "../../edits/edit.js";
import { indentAt, lineStart, styleOf } from "../../edits/file-style.js";
import { nodeAround } from "../../syntax/walk.js";
import { isBoundary } from "./boundaries.js";
import { isInGenerated } from "./generated-code.js";
import { UNUSED_DIRECTIVE, type Report } from "./lint-file.js";

export const FOR_ENUMS = "stands for an enum";
const OWN_COMMENT = new RegExp(`^\\s*/[/*] eslint-disable(?:-next-line)? (.+) -- (?:${DISABLE_REASON}|${FOR_ENUMS})`);

/** Rules that no form of a converted enum can satisfy, as its object, its type and its members' types share one name. */
const AGAINST_ENUM_OBJECTS = /(^|\/)(no-redeclare|no-namespace|naming-convention)$/;

export function isOwnComment(line: string): boolean {
  return OWN_COMMENT.test(line);
}

/** Comments for those of the reports that are about the form of generated code. A boundary is never switched off. */
export function disableComments(file: ts.SourceFile, all: readonly Report[]): Edit[] {
  const reports = all.filter(({ rule }) => rule !== UNUSED_DIRECTIVE && !isBoundary(rule));
  if (isSharedModule(file)) return reports.length > 0 ? [headComment(file, reports)] : [];
  const wanted = reports.filter(
    ({ rule, position, lineText }) =>
      !isOwnComment(lineText) &&
      (isInGenerated(file, position) || (AGAINST_ENUM_OBJECTS.test(rule) && isInEnumObject(file, position))),
  );
  return [...groupBy(wanted, ({ position }) => lineStart(file, position))].map(([start, own]) => {
    const above = start > 0 ? lineStart(file, start - 1) : start;
    const known = OWN_COMMENT.exec(file.text.slice(above, start))?.[1];
    const position = own[0]?.position ?? start;
    const reason = isInGenerated(file, position) ? DISABLE_REASON : FOR_ENUMS;
    const comment = `// eslint-disable-next-line ${listOf(own, known)} -- ${reason}`;
    const text = indentAt(file, position) + comment + styleOf(file).newline;
    return { file, start: known === undefined ? start : above, end: start, text };
  });
}

/** Below a licence header, and above the imports. */
function headComment(file: ts.SourceFile, reports: readonly Report[]): Edit {
  const comments = commentsIn(file, { start: 0, end: file.end });
  const known = comments.find(({ text }) => text.startsWith("/*") && isOwnComment(text));
  const text = `/* eslint-disable ${listOf(reports, OWN_COMMENT.exec(known?.text ?? "")?.[1])} -- ${DISABLE_REASON}s */`;
  if (known) return { ...known, file, text };
  const marker = comments.find((comment) => comment.text.includes("type-safety:"));
  const positions = [marker?.start, file.statements[0]?.getStart(), ...reports.map(({ position }) => position)];
  const first = Math.min(...positions.filter((position) => position !== undefined));
  const around = comments.find(({ start, end }) => start < first && first < end);
  return insert(file, lineStart(file, around?.start ?? first), text + styleOf(file).newline.repeat(2));
}

function listOf(reports: readonly Report[], known: string | undefined): string {
  return [...new Set([...(known?.split(", ") ?? []), ...reports.map(({ rule }) => rule)])].sort(compareText).join(", ");
}

/** Whether it is in the object, the type or the namespace that an enum has become. */
function isInEnumObject(file: ts.SourceFile, position: number): boolean {
  const isPart = (node: ts.Node): boolean =>
    (ts.isVariableDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isModuleDeclaration(node)) &&
    file.text.includes(`keyof typeof ${node.name.getText()}]`);
  return ts.findAncestor(nodeAround(file, position, position + 1), isPart) !== undefined;
}
