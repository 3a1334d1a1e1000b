import path from "node:path";
import ts from "typescript";
import { firstDefined, groupBy, memoize } from "../collections.js";
import type { Edit } from "../edits/edit.js";
import { someTypePart } from "../syntax/types/questions.js";
import { findAll } from "../syntax/walk.js";
import { projectFiles } from "../workspace/files.js";

/* The plugins of Nest's compiler write an OpenAPI or GraphQL schema from declared types. They list an enum's values, but not a union's. */

const SUFFIXES = ["dto", "entity", "input", "args", "model", "controller"].map((word) => `.${word}.ts`);

type Described = ts.PropertyDeclaration | ts.ParameterDeclaration;

const describedIn = memoize((program: ts.Program): Described[] => {
  const files = program.getCompilerOptions().emitDecoratorMetadata ? projectFiles(program) : [];
  return [...groupBy(files, ({ fileName }) => path.dirname(fileName))].flatMap(([folder, own]) => {
    const suffixes = suffixesIn(folder);
    return own
      .filter(({ fileName }) => suffixes.some((suffix) => fileName.endsWith(suffix)))
      .flatMap((file) => findAll(file, isDescribed, ts.isBlock));
  });
});

/** Those of the files that a plugin reads. */
function suffixesIn(folder: string): string[] {
  const config = ts.findConfigFile(folder, (name) => ts.sys.fileExists(name), "nest-cli.json");
  const text = (config && ts.sys.readFile(config)) ?? "";
  return /@nestjs\/(swagger|graphql)/.test(text)
    ? [...SUFFIXES, ...(text.match(/(?<=")[.-][\w.-]+\.ts(?=")/g) ?? [])]
    : [];
}

function isDescribed(node: ts.Node): node is Described {
  return node.getSourceFile().fileName.endsWith(".controller.ts")
    ? ts.isParameter(node) && ts.isMethodDeclaration(node.parent) && ts.getDecorators(node) !== undefined
    : ts.isPropertyDeclaration(node);
}

/** A field or parameter whose schema would change. */
export function describedByNest(
  retyped: ts.Node,
  edits: readonly Edit[],
  programs: readonly ts.Program[],
): ts.Node | undefined {
  const { fileName } = retyped.getSourceFile();
  const isOfEnum = (part: ts.Type): boolean => {
    const source = part.flags & ts.TypeFlags.EnumLike ? part.getSymbol()?.valueDeclaration : undefined;
    const own = ts.findAncestor(source, ts.isEnumDeclaration);
    return own?.pos === retyped.pos && own.getSourceFile().fileName === fileName;
  };
  const isEdited = ({ type }: Described): boolean =>
    edits.some(
      ({ file, start }) => file.fileName === type?.getSourceFile().fileName && type.pos <= start && start < type.end,
    );
  return firstDefined(programs, (program) => {
    const checker = program.getTypeChecker();
    const isInline = (object: ts.ObjectType): boolean =>
      (object.objectFlags & ts.ObjectFlags.Anonymous) !== 0 && !object.aliasSymbol;
    return describedIn(program).find((node) =>
      ts.isEnumDeclaration(retyped)
        ? someTypePart(checker.getTypeAtLocation(node), checker, isOfEnum, isInline)
        : isEdited(node),
    );
  });
}
