import ts from "typescript";
import { uniqueBy } from "../../collections.js";
import { isPropertyPosition } from "../../syntax/declarations.js";
import { identifiersIn, namesIn, type Name } from "../../syntax/name-index.js";
import { referencedSymbol } from "../../syntax/types/symbols.js";
import { findAll } from "../../syntax/walk.js";
import { filesThatCanName } from "../modules/import-graph.js";
import { isUsedWhole } from "./module-objects.js";
import { namesOfSymbol } from "./name-search.js";

/** `value` leaves out uses as a type, and `whole` those that only qualify another name. */
export type UseFilter = "any" | "value" | "whole";

/** A declared name to follow, and which of its uses can meet the changed type. */
export interface FollowedName {
  readonly name: string;
  readonly filter: UseFilter;
  /** Missing for a name such as `default`, which is followed by its text. */
  readonly symbol?: ts.Symbol;
  readonly home: ts.SourceFile;
  /** Who can spell it. */
  readonly audience: "home" | "importers";
}

/** A member of a module that has gone elsewhere as a value is not among them, but is reached through that value. */
export function placesOfName({ name, filter, symbol, home, audience }: FollowedName, program: ts.Program): Name[] {
  const files = audience === "home" ? [home] : filesThatCanName(home, program);
  const places = symbol ? namesOfSymbol(symbol, name, files, program) : files.flatMap((file) => namesIn(file, name));
  return places.filter((place) => passesFilter(place, filter));
}

function passesFilter(name: Name, filter: UseFilter): boolean {
  const { parent } = name;
  switch (filter) {
    case "any":
      return true;
    case "value":
      return !ts.isTypeReferenceNode(parent) && !ts.isClassDeclaration(parent);
    case "whole":
      return isUsedWhole(name);
    default:
      return filter satisfies never;
  }
}

/** A statement of a file or namespace can narrow or assign a variable for the ones after it. These are its later uses. */
export function narrowedAfter(statement: ts.Node, checker: ts.TypeChecker): ts.Identifier[] {
  const { parent } = statement;
  if (ts.isSourceFile(statement) || (!ts.isSourceFile(parent) && !ts.isModuleBlock(parent))) return [];
  const names = findAll(statement, ts.isIdentifier, ts.isFunctionLike).filter((name) => !isPropertyPosition(name));
  return uniqueBy(names, ({ text }) => text)
    .flatMap(({ text }) => identifiersIn(statement.getSourceFile(), text))
    .filter((name) => statement.end <= name.pos && name.end <= parent.end && !isPropertyPosition(name))
    .filter((name) => mayBeNarrowed(name, checker));
}

function mayBeNarrowed(name: ts.Identifier, checker: ts.TypeChecker): boolean {
  const isInFlow = !ts.findAncestor(name, (node) => ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node));
  const isCalled = ts.isCallOrNewExpression(name.parent) && name.parent.expression === name;
  const declaration = isInFlow && !isCalled ? referencedSymbol(name, checker)?.valueDeclaration : undefined;
  // `console` or `process` is no variable of the program.
  return (
    declaration !== undefined &&
    (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) &&
    !declaration.getSourceFile().isDeclarationFile
  );
}
