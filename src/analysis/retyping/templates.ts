import ts from "typescript";
import { firstDefined } from "../../collections.js";
import { placeAt, type Place, type Refusal } from "../../edits/refusal.js";
import type { Session } from "../../proof/session.js";
import { identifiersIn } from "../../syntax/name-index.js";
import { contains } from "../../syntax/walk.js";
import { codeOf, hasScripts, isAligned, isComponent, sourceOf } from "../../workspace/components.js";
import { fileByRealName, isJavaScript } from "../../workspace/files.js";
import type { Project } from "../../workspace/projects.js";
import { isPrivate } from "../../workspace/references/class-members.js";
import { importsOfChange, type ImportOfChange } from "../../workspace/references/imports-of-change.js";
import { globalReached, projectsReached, sameNodesIn } from "../../workspace/references/other-projects.js";
import { reachFrom } from "../../workspace/references/reach.js";
import { classesForTemplates } from "../../workspace/templates/angular.js";
import { componentsIn, NEVER_CHECKED, type Unchecked } from "../../workspace/templates/templates.js";

/* What a trial does not show of templates: those that no tool checks, and what they do with a name. */

/** Where a template that can't be compiled may see the declaration's type. */
export function whyTemplatesAreUnseen(
  declaration: ts.Node,
  program: ts.Program,
  session: Session,
): Refusal | undefined {
  const { workspace, templates } = session;
  const { layout } = workspace.around(program);
  const views = projectsReached([declaration], false, program, workspace);
  const name = ts.isEnumDeclaration(declaration) ? declaration.name.text : undefined;
  const whyUnchecked = (file: ts.SourceFile, project: ts.Program): Unchecked | undefined => {
    // Without types, only the name of an enum can show that it has changed.
    const isUntyped = isJavaScript(file) && !project.getCompilerOptions().checkJs && !file.text.includes("@ts-check");
    if (isUntyped && !(name !== undefined && sourceOf(file).includes(name))) return undefined;
    const generated = templates.generate(file, project);
    return "advice" in generated ? generated : undefined;
  };
  const whyNamedIsUnchecked = (fileName: string): Unchecked | undefined => {
    const holder = views.find((view) => [fileByRealName(fileName, view.program)].some((own) => own && isAligned(own)));
    const file = holder && fileByRealName(fileName, holder.program);
    return file ? whyUnchecked(file, holder.program) : NEVER_CHECKED;
  };
  const refusalAt = (place: Place, unchecked: Unchecked | undefined): Refusal | undefined =>
    unchecked && { kind: "refused", cause: "a template may use it", advice: unchecked.advice, place };
  const hasAstro = (project: Project): boolean =>
    layout?.components.some((own) => own.endsWith(".astro") && layout.ownersOf(own).includes(project)) === true;

  const home = declaration.getSourceFile();
  if (isComponent(home.fileName)) {
    const refusal = refusalAt(placeAt(home, declaration.getStart()), whyNamedIsUnchecked(home.fileName));
    if (refusal) return refusal;
  }
  return firstDefined(views, (view) => {
    const nodes = sameNodesIn([declaration], view.program);
    const imports = layout?.components.length ? importsOfChange(nodes, view, layout, isFromComponent) : [];
    const global = layout && globalReached(nodes, view.program, layout, hasAstro)?.global;
    return (
      firstDefined(imports, (found) => {
        const unchecked = whyNamedIsUnchecked(found.link.importer);
        return unchecked && refusalAt(firstUse(found, workspace.texts.textOf(found.link.importer) ?? ""), unchecked);
      }) ??
      (global && refusalAt(placeAt(global.getSourceFile(), global.getStart()), NEVER_CHECKED)) ??
      firstDefined(placesForTemplates(nodes, view.program), (node) =>
        refusalAt(placeAt(node.getSourceFile(), node.getStart()), whyUnchecked(node.getSourceFile(), view.program)),
      )
    );
  });
}

function isFromComponent({ importer }: ImportOfChange["link"]): boolean {
  return isComponent(importer);
}

/** The components that can meet the change without an import of their own: by a global, or as Angular's classes. */
function placesForTemplates(changed: readonly ts.Node[], program: ts.Program): ts.Node[] {
  const components = [...componentsIn(program).keys()];
  if (components.length === 0) return [];
  const { sections, retyped, global } = reachFrom(changed, program);
  if (global) return components;
  return components.flatMap((file) => {
    const classes = classesForTemplates(file);
    const isSeen = (node: ts.Node): boolean =>
      !((ts.isClassElement(node) || ts.isParameter(node)) && isPrivate(node)) &&
      classes.some(
        (own) => contains(own, node) || (ts.isInterfaceDeclaration(node) && node.name.text === own.name?.text),
      );
    const holdsClass = (node: ts.Node): boolean => classes.some((own) => own !== node && contains(node, own));
    return [...[...(retyped.get(file) ?? [])].filter(isSeen), ...[...(sections.get(file) ?? [])].filter(holdsClass)];
  });
}

/** In the component's script, or else in its template. */
function firstUse({ taken }: ImportOfChange, source: string): Place {
  const script = taken.getSourceFile();
  const [, inScript] = ts.isIdentifier(taken)
    ? identifiersIn(script, taken.text).filter(({ pos }) => pos >= taken.pos)
    : [];
  const { fileName, line: own } = placeAt(script, (inScript ?? taken).getStart());
  if (inScript || !ts.isIdentifier(taken)) return { fileName, line: own };
  const line = source
    .split("\n")
    .findIndex((text, index) => index + 1 !== own && text.split(/[^\w$]+/).includes(taken.text));
  return { fileName, line: line < 0 ? own : line + 1 };
}

/** Where the code of a Vue or Svelte template spells one of the names, and `isWanted` accepts the text on both sides. */
export function spelledInTemplate(
  names: ReadonlySet<string>,
  isWanted: (before: string, after: string) => boolean,
  program: ts.Program,
  { templates }: Session,
): Place | undefined {
  const wordsIn = (text: string): RegExpExecArray[] =>
    [...text.matchAll(/[\p{ID_Continue}$]+/gu)].filter(([word]) => names.has(word));
  return firstDefined(componentsIn(program).keys(), (file) => {
    const source = sourceOf(file);
    if (!hasScripts(file.fileName) || ![...names].some((name) => source.includes(name))) return undefined;
    const code = codeOf(file.fileName, source);
    const suspects = wordsIn(source).filter(
      ({ index, 0: word }) =>
        code[index] === " " && isWanted(source.slice(0, index), source.slice(index + word.length)),
    );
    const generated = suspects.length > 0 ? templates.generate(file, program) : NEVER_CHECKED;
    if ("advice" in generated) return undefined;
    const inCode = new Set(wordsIn(generated.text).map(({ index }) => generated.positionInSource(index)));
    const found = suspects.find(({ index }) => inCode.has(index));
    return found && { fileName: file.fileName, line: placeAt(file, found.index).line };
  });
}
