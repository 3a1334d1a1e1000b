import ts from "typescript";
import { memoize } from "../../collections.js";
import { calleeName, keyText } from "../../syntax/expressions.js";
import { findAll, nodesOfKind } from "../../syntax/walk.js";
import { diskStateOf, isCurrent } from "../disk-state.js";
import { reusableFile } from "../edited-program.js";
import { isNative, projectFiles } from "../files.js";
import { withAbsenceProbes, type ExtendedDiagnostics } from "./angular-absence.js";
import { load, locate, type Framework, type Generated } from "./framework.js";

type Host = ts.CompilerHost & { readResource(fileName: string): string };

/** The package's own declarations resolve only for a bundler. */
interface Api {
  readConfiguration(config: string): { options: { extendedDiagnostics?: ExtendedDiagnostics } };
  NgtscProgram: new (
    roots: readonly string[],
    options: object,
    host: Host,
  ) => {
    getTsProgram(): ts.Program;
    compiler: {
      getTemplateTypeChecker(): {
        generateAllTypeCheckBlocks(): void;
        getTemplate(component: ts.Node): readonly unknown[] | null;
        getDiagnosticsForFile(file: ts.SourceFile, optimizeFor: number): ts.Diagnostic[];
      };
      getCurrentProgram(): ts.Program;
    };
  };
}

/** The errors that Angular hides in the code that it generates. */
const HIDDEN_ERRORS: ReadonlySet<number> = new Set([2695, 6133, 6199, 7006]);

const PARSE_ERROR = -995002;
const WHOLE_PROGRAM = 1;

/** The classes that a template can see: components, directives and pipes. */
export const classesForTemplates = memoize((file: ts.SourceFile): ts.ClassDeclaration[] => {
  const isForTemplates = ({ expression: call }: ts.Decorator): boolean => {
    const [argument] = ts.isCallExpression(call) ? call.arguments : [];
    if (!ts.isCallExpression(call) || !argument || !ts.isObjectLiteralExpression(argument)) return false;
    return (
      /^(Component|Directive|Pipe)$/.test(calleeName(call) ?? "") ||
      argument.properties.some(({ name }) => /^template(Url)?$/.test(keyText(name) ?? ""))
    );
  };
  return /@[\w.]+\(\s*\{/.test(file.text)
    ? nodesOfKind(file, ts.isClassDeclaration).filter((node) => ts.getDecorators(node)?.some(isForTemplates))
    : [];
});

export const angular: Framework = {
  tool: "@angular/compiler-cli",
  owns: (file) => classesForTemplates(file).length > 0,
  open(config, program) {
    const entry = isNative(program) ? undefined : locate("@angular/compiler-cli", config);
    const cli = load<Api>(entry, "NgtscProgram");
    if (!cli) return undefined;
    // Two copies of TypeScript number their symbols alike, so they can't share a file.
    const theirs = load<typeof ts>(entry && locate("typescript", entry), "createSourceFile") ?? ts;
    const sharesFiles = theirs.createSourceFile === ts.createSourceFile;
    const { extendedDiagnostics, ...configured } = ts.sys.fileExists(config)
      ? cli.readConfiguration(config).options
      : {};
    const options = {
      ...configured,
      ...program.getCompilerOptions(),
      disableTypeScriptVersionCheck: true,
      _enableTemplateTypeChecker: true,
    };
    const resources = new Set<string>();
    const host: Host = {
      ...theirs.createCompilerHost(options, true),
      getSourceFile(name, format) {
        const known = program.getSourceFile(name);
        if (sharesFiles && known?.isDeclarationFile) return reusableFile(known);
        // Angular alters the sources that it is handed.
        const text = known?.text ?? ts.sys.readFile(name);
        return text === undefined ? undefined : theirs.createSourceFile(name, text, format, true);
      },
      fileExists: (name) => program.getSourceFile(name) !== undefined || ts.sys.fileExists(name),
      readResource: (name) => (resources.add(name), ts.sys.readFile(name) ?? ""),
    };
    const roots = projectFiles(program).map(({ fileName }) => fileName);
    const compilation = new cli.NgtscProgram(roots, options, host);
    const templates = compilation.compiler.getTemplateTypeChecker();
    templates.generateAllTypeCheckBlocks();
    const checked = compilation.compiler.getCurrentProgram();
    // Markup that does not parse counts as empty. Only those few are worth the cost of Angular's own check.
    const parses = ({ fileName }: ts.SourceFile): boolean => {
      const file = compilation.getTsProgram().getSourceFile(fileName);
      const isEmpty = (node: ts.Node): boolean =>
        theirs.isClassDeclaration(node) && templates.getTemplate(node)?.length === 0;
      return (
        !file?.statements.some(isEmpty) ||
        templates.getDiagnosticsForFile(file, WHOLE_PROGRAM).every(({ code }) => code !== PARSE_ERROR)
      );
    };
    const generated = new Map(
      projectFiles(program)
        .filter((file) => angular.owns(file) && parses(file))
        .map((file) => [file.fileName, generatedFor(file, checked, extendedDiagnostics)]),
    );
    const [state, outline] = [diskStateOf(resources), outlineOf(program)];
    return {
      globals: new Map(),
      generate: (fileName) => generated.get(fileName),
      isCurrent: (later) => isCurrent(state) && outlineOf(later) === outline,
    };
  },
};

function generatedFor(
  file: ts.SourceFile,
  checked: ts.Program,
  extended: ExtendedDiagnostics = {},
): Generated | undefined {
  const fileName = file.fileName.replace(/\.tsx?$/, ".ngtypecheck.ts");
  const text = checked.getSourceFile(fileName)?.text ?? "";
  const [first] = classesForTemplates(file);
  const templates = classesForTemplates(file).filter((node) => /\btemplate(Url)?\s*:/.test(headOf(node)));
  // For a class that is not exported, Angular writes the code into the class's own file.
  if ((text.match(/\bfunction _tcb/g) ?? []).length < templates.length) return undefined;
  const start = first?.getStart() ?? 0;
  return {
    fileName,
    text: withAbsenceProbes(text, extended),
    positionInSource: (_, errorCode = 0) => (HIDDEN_ERRORS.has(errorCode) ? undefined : start),
  };
}

function headOf(node: ts.ClassDeclaration): string {
  return node.getSourceFile().text.slice(node.getStart(), node.members.pos);
}

/** All that the generated code depends on in the program. The bodies of methods are no part of it. */
const outlineOf = memoize((program: ts.Program): string => projectFiles(program).map(outlineOfFile).join(""));

const outlineOfFile = memoize((file: ts.SourceFile): string =>
  (file.text.includes("@angular/core") ? nodesOfKind(file, ts.isClassDeclaration) : [])
    .flatMap((node) => [
      file.fileName,
      headOf(node),
      ...node.members.map((member) => /^[^{]*/.exec(member.getText())?.[0]),
      ...findAll(node, ts.isDecorator).map((decorator) => decorator.getText()),
    ])
    .join(),
);
