import { Session } from "../proof/session.js";
import { FixPlan } from "./fix-plan.js";
import { appliesAllFixes, argumentsOfProcess, discardsFixes, isOneRun } from "./invocation.js";

/** What the rules keep from one linted file to the next. */
export class Host {
  readonly needsEdits = !discardsFixes(argumentsOfProcess());
  readonly session = new Session({ isOneRun: isOneRun(argumentsOfProcess()) });
  readonly fixPlan = appliesAllFixes(argumentsOfProcess()) ? new FixPlan() : undefined;
  readonly lintedNames = new Set<string>();
  lastFileName: string | undefined;
}

let host: Host | undefined;

export function currentHost(): Host {
  return (host ??= new Host());
}

/** Drops all that the rules have kept, and ends the native compiler's process. */
export function clearCaches(): void {
  host?.session.close();
  host = undefined;
}
