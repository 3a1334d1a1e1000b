import vm from "node:vm";
import type ts from "typescript";
import type { Project } from "./projects.js";

/* A workspace can have a tsconfig that nobody compiles, and that the compiler can hardly check. Work in it is cut off. */

/** How far a project may fall behind, in milliseconds. */
const LEAST_CREDIT = 15_000;
/** It may also take this many times as long as the slowest file of the linted project. */
const TIMES_SLOWER = 5;
/** Ten times what ordinary code takes. */
const MILLISECONDS_A_CHARACTER = 0.04;
const CHARACTERS_A_QUESTION = 50;

/** The questions that can set off a check of code. */
const QUESTIONS = [
  "getTypeAtLocation",
  "getContextualType",
  "getResolvedSignature",
  "getTypeFromTypeNode",
  "getTypeOfSymbol",
  "getSymbolAtLocation",
  "isTypeAssignableTo",
] as const;

type Limited = Pick<Project, "config" | "looseFiles">;

export class SlowProject extends Error {
  readonly config: string;
  /** The same for each failure of one project. */
  readonly key: string;
  readonly advice: string;

  constructor(project: Limited) {
    super(`${project.config} takes too long to check.`);
    this.config = project.config;
    this.key = keyOf(project);
    this.advice =
      project.looseFiles.length > 0
        ? "The time goes into files that no tsconfig includes. Give them one, or make the change by hand."
        : 'If nobody compiles it, add it to `ignoreProjects` in settings["type-safety"].';
  }
}

function keyOf({ config, looseFiles }: Limited): string {
  return looseFiles.length > 0 ? `${config} with loose files` : config;
}

type Runner = <Result>(characters: number, work: () => Result) => Result;

const runners = new WeakMap<ts.Program, Runner>();

/** For the check of so much code of the program, or of an edited copy. It may throw `SlowProject`. */
export function withinTimeLimit<Result>(program: ts.Program, characters: number, work: () => Result): Result {
  return (runners.get(program) ?? ((_, own) => own()))(characters, work);
}

export class TimeLimits {
  private readonly debts = new Map<string, number>();
  private readonly givenUp = new Set<string>();
  private slowestLinted = 0;
  private isRunning = false;

  constructor(private readonly leastCredit = LEAST_CREDIT) {}

  get hasGivenUp(): boolean {
    return this.givenUp.size > 0;
  }

  isGivenUp(project: Limited): boolean {
    return this.givenUp.has(keyOf(project));
  }

  /** A linted program has no limit, and sets the pace for the others. */
  measure(program: ts.Program): void {
    runners.set(program, (_, work) => {
      const start = performance.now();
      const result = work();
      this.slowestLinted = Math.max(this.slowestLinted, performance.now() - start);
      return result;
    });
  }

  /** Its checker must serve nobody else, as one that has been cut off is broken. */
  limit(program: ts.Program, project: Limited): void {
    const run: Runner = (characters, work) => this.run(project, characters, work);
    runners.set(program, run);
    const checker = program.getTypeChecker();
    for (const question of QUESTIONS) {
      const ask = checker[question].bind(checker);
      const answer = (...args: unknown[]): unknown => Reflect.apply(ask, undefined, args);
      const limited = (...args: unknown[]): unknown =>
        question === "getSymbolAtLocation" && isPlainName(args[0])
          ? answer(...args)
          : run(CHARACTERS_A_QUESTION, () => answer(...args));
      Object.assign(checker, { [question]: limited });
    }
  }

  private run<Result>(project: Limited, characters: number, work: () => Result): Result {
    const name = keyOf(project);
    if (this.givenUp.has(name)) throw new SlowProject(project);
    if (this.isRunning) return work();
    const debt = (this.debts.get(name) ?? 0) - characters * MILLISECONDS_A_CHARACTER;
    const left = Math.max(this.leastCredit, this.slowestLinted * TIMES_SLOWER) - debt;
    const start = performance.now();
    this.isRunning = true;
    try {
      const done = left >= 1 ? runAtMost(left, work) : undefined;
      if (done) return done.result;
      this.givenUp.add(name);
      throw new SlowProject(project);
    } finally {
      this.isRunning = false;
      this.debts.set(name, Math.max(0, debt + performance.now() - start));
    }
  }
}

/** Most questions are about these, which take no types to look up. */
function isPlainName(node: unknown): boolean {
  const parent = typeof node === "object" && node !== null && "parent" in node ? node.parent : undefined;
  return (
    typeof parent === "object" &&
    parent !== null &&
    !("expression" in parent && "name" in parent && parent.name === node)
  );
}

const call = new vm.Script("work()");
let context: vm.Context | undefined;

/** The compiler heeds a cancellation only between declarations, and one expression can take minutes. */
function runAtMost<Result>(milliseconds: number, work: () => Result): { result: Result } | undefined {
  let outcome: { result: Result } | { error: unknown } | undefined;
  context ??= vm.createContext();
  context.work = () => {
    try {
      outcome = { result: work() };
    } catch (error) {
      outcome = { error };
    }
  };
  try {
    call.runInContext(context, { timeout: Math.ceil(milliseconds) });
  } catch {
    // The time is up.
  }
  context.work = undefined;
  if (outcome && "error" in outcome) throw outcome.error;
  return outcome;
}
