import { ResultCache } from "../workspace/references/result-cache.js";
import { SearchCache } from "../workspace/references/search-reach.js";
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
  readonly compilers = new Compilers();
  readonly appliesAll: boolean;
  readonly isOneRun: boolean;
  /** The proofs that had something new to compile. */
  proofCount = 0;

  constructor({ appliesAll = false, isOneRun = false }: Assurances = {}) {
    this.appliesAll = appliesAll;
    this.isOneRun = isOneRun;
    this.searches = new SearchCache(isOneRun);
  }

  close(): void {
    this.compilers.close();
  }
}
