import path from "node:path";
import ts from "typescript";
import { firstDefined, memoize } from "../../collections.js";
import { calleeName, keyText, unwrap } from "../../syntax/expressions.js";
import { constantInitializer } from "../../syntax/types/symbols.js";
import { findAll } from "../../syntax/walk.js";
import { isEmbeddedScript, projectFiles } from "../../workspace/files.js";
import { isPrivate } from "../../workspace/references/class-members.js";
import { declarationsIn, inferredFrom } from "./type-origins.js";

/* Templates are users that no trial compiles. */

/** A class that templates can see: a component, a directive or a pipe. */
interface Decorated {
  readonly node: ts.ClassDeclaration;
  readonly metadata: readonly ts.ObjectLiteralElementLike[];
}

interface VisibleMember {
  readonly node: ts.Node;
  readonly declarations: ReadonlySet<ts.Node>;
}

/** A place through which a template can see the declared type, or a type inferred from the annotation of a variable. */
export function seenByTemplate(declaration: ts.Node, program: ts.Program): ts.Node | undefined {
  if (isEmbeddedScript(declaration.getSourceFile())) return declaration;
  const annotation = ts.isVariableDeclaration(declaration) ? declaration.type : undefined;
  return visibleMembers(program).find(({ node, declarations }) =>
    annotation ? inferredFrom([node], [annotation], program).length > 0 : declarations.has(declaration),
  )?.node;
}

const decoratedClassesIn = memoize((file: ts.SourceFile): Decorated[] => {
  if (!/@[\w.]+\(\s*\{/.test(file.text)) return [];
  return findAll(file, ts.isClassDeclaration).flatMap((node) => {
    const metadata = firstDefined(ts.getDecorators(node) ?? [], ({ expression: call }) => {
      const [argument] = ts.isCallExpression(call) ? call.arguments : [];
      if (!ts.isCallExpression(call) || !argument || !ts.isObjectLiteralExpression(argument)) return undefined;
      const isSeen =
        /^(Component|Directive|Pipe)$/.test(calleeName(call) ?? "") ||
        argument.properties.some(({ name }) => /^template(Url)?$/.test(keyText(name) ?? ""));
      return isSeen ? argument.properties : undefined;
    });
    return metadata ? [{ node, metadata }] : [];
  });
});

/** One template can bind the inputs of any other class, so a name that any of them spells counts for all. */
const visibleMembers = memoize((program: ts.Program): VisibleMember[] => {
  const checker = program.getTypeChecker();
  const classes = projectFiles(program).flatMap(decoratedClassesIn);
  const texts = classes.flatMap(({ metadata }) => metadata.map((property) => templateText(property, checker)));
  const words = new Set(["transform", ...texts.flatMap((text) => text?.match(/[\p{ID_Continue}$]+/gu) ?? [])]);
  const isSpelled = (property: ts.Symbol): boolean => {
    const node = property.valueDeclaration;
    if (node && (ts.isClassElement(node) || ts.isParameter(node)) && isPrivate(node)) return false;
    return words.has(property.name) || texts.includes(undefined) || (node !== undefined && mayBeRenamed(node));
  };
  return classes.flatMap(({ node: owner }) =>
    checker
      .getTypeAtLocation(owner)
      .getProperties()
      .filter(isSpelled)
      .map((member) => ({
        node: member.valueDeclaration ?? owner,
        declarations: declarationsIn(checker.getTypeOfSymbol(member), program, {
          entersCalls: true,
          entersProperty: isSpelled,
        }),
      })),
  );
});

/** `@Input("other")`, `@HostListener("click", ["$event"])` and `input(0, { alias })` are used under other names. */
function mayBeRenamed(member: ts.Node): boolean {
  if (!ts.isClassElement(member)) return false;
  const decorators = (ts.canHaveDecorators(member) ? ts.getDecorators(member) : undefined) ?? [];
  return (
    decorators.some((decorator) => /^@(Input|Output|Host\w+)\([^)]/.test(decorator.getText())) ||
    (ts.isPropertyDeclaration(member) && /\balias:/.test(member.initializer?.getText() ?? ""))
  );
}

/** The part of a template that a property of the decorator holds. Nothing where it can't be read, and so may spell anything. */
function templateText(property: ts.ObjectLiteralElementLike, checker: ts.TypeChecker): string | undefined {
  const key = keyText(property.name);
  if (key === "host" || key === "inputs" || key === "outputs") return property.getText();
  if (key !== "template" && key !== "templateUrl") return ts.isSpreadAssignment(property) ? undefined : "";
  if (!ts.isPropertyAssignment(property)) return undefined;
  const value = unwrap(constantInitializer(property.initializer, checker) ?? property.initializer);
  if (!ts.isStringLiteralLike(value)) return undefined;
  return key === "template"
    ? value.text
    : ts.sys.readFile(path.resolve(path.dirname(property.getSourceFile().fileName), value.text));
}
