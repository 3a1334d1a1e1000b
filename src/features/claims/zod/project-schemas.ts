import { posix as path } from "node:path";
import ts from "typescript";
import { firstDefined, getOrCreate, memoize } from "../../../collections.js";
import { isConstant, lastName } from "../../../syntax/declarations.js";
import { referencedSymbol } from "../../../syntax/types/symbols.js";
import { areInOnePackage, manifestAbove } from "../../../workspace/file-kinds.js";
import { projectFiles } from "../../../workspace/files.js";
import { readJson } from "../../../workspace/listing.js";
import { importsIn } from "../../../workspace/modules/import-graph.js";
import { hasEffects, obstacleIn, schemaBehind } from "../casts/schemas.js";

export function dependsOnZod(fileName: string): boolean {
  const manifest = manifestAbove(path.dirname(fileName));
  const { dependencies, devDependencies, peerDependencies } = manifest === undefined ? {} : readJson(manifest);
  return [dependencies, devDependencies, peerDependencies].some(
    (list) => typeof list === "object" && list && "zod" in list,
  );
}

/** The Zod that the file's package depends on, as the project imports it. */
export function zodOf(file: ts.SourceFile, program: ts.Program): { specifier: string; major: number } | undefined {
  if (!dependsOnZod(file.fileName)) return undefined;
  const own = firstDefined([file, ...projectFiles(program)], (user) =>
    importsIn(user).find(
      ({ specifier }) => /^zod(\/v[34])?$/.test(specifier.text) && areInOnePackage(user.fileName, file.fileName),
    ),
  );
  const specifier = own?.specifier.text ?? "zod";
  const installed = ts.resolveModuleName("zod", file.fileName, program.getCompilerOptions(), ts.sys).resolvedModule
    ?.packageId?.version;
  return { specifier, major: Number(/\d+/.exec(specifier + (installed ?? "4"))?.[0]) };
}

/** The constants that say which type they are a schema of. */
const tiedSchemas = memoize((program: ts.Program): Map<ts.Type, ts.Symbol[]> => {
  const checker = program.getTypeChecker();
  const constants = projectFiles(program)
    .filter(({ text }) => /\bZod(Type|Schema)</.test(text))
    .flatMap(({ statements }) => statements.filter(ts.isVariableStatement))
    .flatMap(({ declarationList }) => declarationList.declarations.filter(isConstant));
  const tied = new Map<ts.Type, ts.Symbol[]>();
  for (const { name, type, initializer } of constants) {
    const tie = type ?? (ts.isSatisfiesExpression(initializer) ? initializer.type : undefined);
    const [argument] =
      tie && ts.isTypeReferenceNode(tie) && /^Zod(Type|Schema)$/.test(lastName(tie.typeName))
        ? (tie.typeArguments ?? [])
        : [];
    const symbol = argument && referencedSymbol(name, checker);
    if (argument && symbol)
      getOrCreate(tied, checker.getTypeFromTypeNode(argument), (): ts.Symbol[] => []).push(symbol);
  }
  return tied;
});

/** The project's Zod schemas of the type that only judge a value. `declared` is its interface or alias. */
export function schemasOf(type: ts.Type, declared: ts.Symbol | undefined, program: ts.Program): ts.Symbol[] {
  const checker = program.getTypeChecker();
  const inferred = (declared?.declarations ?? [])
    .filter(ts.isTypeAliasDeclaration)
    .flatMap((alias) => schemaBehind(alias.type, checker) ?? []);
  return [
    ...inferred.filter(({ library }) => library === "zod").map(({ symbol }) => symbol),
    ...(tiedSchemas(program).get(type) ?? []),
  ].filter((symbol) => {
    const schema = { library: "zod", symbol } as const;
    return (
      !symbol.valueDeclaration?.getSourceFile().isDeclarationFile &&
      !obstacleIn(schema, checker) &&
      !hasEffects(schema, program)
    );
  });
}

/** `UserSchema` or `userSchema`, as the project has it. */
export const prefersCapitals = memoize((program: ts.Program): boolean => {
  const initials = projectFiles(program).flatMap(({ text }) =>
    text.includes("Schema") ? [...text.matchAll(/\bconst ([A-Za-z])\w*Schema\b/g)] : [],
  );
  return initials.filter(([, initial = ""]) => initial < "a").length > initials.length / 2;
});
