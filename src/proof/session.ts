import type ts from "typescript";
import { ResultCache } from "../workspace/references/result-cache.js";
import { SearchCache } from "../workspace/references/search-reach.js";
import { Templates } from "../workspace/templates/templates.js";
import { Workspace } from "../workspace/workspace.js";
import { Compilers } from "./compilers.js";
import { PlannedRepairs } from "./planned-repairs.js";
import type { VerdictCache } from "./verdict-cache.js";

/** What is known of the host. */
interface Assurances {
  /** It applies all repairs of a proof together, so none has to compile by itself. */
  readonly appliesAll?: boolean;
  /** Nobody edits while it runs, so the code changes only by fixes. Those bring in no outside data, and assign no field. */
  readonly isOneRun?: boolean;
}

/** All that outlives a program. Its host owns it, and can drop it at any time between two files. */
export class Session {
  readonly workspace = new Workspace();
  readonly searches: SearchCache;
  readonly verdicts: VerdictCache = new ResultCache();
  readonly planned = new PlannedRepairs();
  readonly templates: Templates;
  readonly compilers: Compilers;
  readonly appliesAll: boolean;
  readonly isOneRun: boolean;
  /** The proofs that had something new to compile. */
  proofCount = 0;
  private componentVersions = "";

  constructor({ appliesAll = false, isOneRun = false }: Assurances = {}) {
    this.appliesAll = appliesAll;
    this.isOneRun = isOneRun;
    this.searches = new SearchCache(isOneRun);
    this.templates = new Templates(isOneRun);
    this.compilers = new Compilers(this.templates);
  }

  /** A verdict is kept for the code that it saw, and a template is no part of that. */
  noteTemplates(program: ts.Program): void {
    if (this.isOneRun) return;
    const { texts } = this.workspace;
    const versions = this.workspace.around(program).layout?.components.map((name) => texts.versionOf(name));
    const [before, now] = [this.componentVersions, versions?.join() ?? ""];
    this.componentVersions = now;
    if (this.templates.refresh(program) || now !== before) this.verdicts.clear();
  }

  close(): void {
    this.compilers.close();
  }
}
