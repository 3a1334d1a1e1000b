import { ResultCache } from "../workspace/references/result-cache.js";
import type { SearchCache } from "../workspace/references/search-reach.js";
import { Workspace } from "../workspace/workspace.js";
import { Compilers } from "./compilers.js";
import type { VerdictCache } from "./verdict-cache.js";

/** All that outlives a program. Its host owns it, and can drop it at any time between two files. */
export class Session {
  readonly workspace = new Workspace();
  readonly searches: SearchCache = new ResultCache();
  readonly verdicts: VerdictCache = new ResultCache();
  readonly compilers = new Compilers();

  /** Where the host applies all repairs of a proof together, none has to compile by itself. */
  constructor(readonly appliesAll = false) {}

  close(): void {
    this.compilers.close();
  }
}
