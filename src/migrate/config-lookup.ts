import { ESLint, type Linter } from "eslint";
import { createRequire } from "node:module";
import path from "node:path";
import ts from "typescript";
import { getOrCreate } from "../collections.js";
import { SCRIPTED_EXTENSIONS } from "../workspace/components.js";
import type { Layout } from "../workspace/layout.js";
import type { Invocation } from "./arguments.js";
import { Failure, messageOf } from "./failure.js";
import { field } from "./fields.js";
import { isInside } from "./file-names.js";

const MATCH_TYPESCRIPT: Linter.Config = { files: ["**/*.{ts,tsx,mts,cts}"] };
/** A repair must reach the uses in components, also where ESLint does not lint them. */
const MATCH_COMPONENTS: Linter.Config = { files: SCRIPTED_EXTENSIONS.map((extension) => `**/*.${extension}`) };

/** Asks ESLint for the config of one file at a time. `lintFiles` would give up on a whole workspace for one folder without a config. */
export class ConfigLookup {
  private readonly eslint: ESLint;
  private readonly readers = new Map<string, ESLint>();
  private readonly passedOver = new Map<string, Promise<boolean>>();

  /** With `matchesTypeScript`, a TypeScript file has a config although no entry names it. */
  constructor(
    private readonly invocation: Invocation,
    private readonly layout: Layout,
    readonly matchesTypeScript: boolean,
  ) {
    this.eslint = this.eslintIn(invocation.cwd);
  }

  /** Nothing for a file that ESLint ignores, and an empty config where there is no config file. */
  async configOf(realName: string): Promise<unknown> {
    // Where the file's own place has no config, ESLint may still come upon a link to it.
    for (const name of this.layout.entriesFor(realName)) {
      const config = await this.eslint.findConfigFile(name);
      if (config === undefined) {
        // ESLint 9 looks from where it runs. Without a config there, it is run in each package.
        const own = await this.eslintIn(path.dirname(name)).findConfigFile();
        if (own === undefined) continue;
        return explainFaults(own, this.readerOf(own).calculateConfigForFile(name));
      }
      if (await getOrCreate(this.passedOver, config, () => this.isPassedOver(config))) return undefined;
      return explainFaults(config, this.eslint.calculateConfigForFile(name));
    }
    return {};
  }

  private eslintIn(cwd: string, Class = ESLint): ESLint {
    const baseConfig = [MATCH_COMPONENTS, ...(this.matchesTypeScript ? [MATCH_TYPESCRIPT] : [])];
    return new Class({ cwd, overrideConfigFile: this.invocation.config, baseConfig });
  }

  /** A package's config may need the package's own copy of ESLint, as that of Next.js does. */
  private readerOf(config: string): ESLint {
    return getOrCreate(this.readers, config, () => this.eslintIn(path.dirname(config), eslintBeside(config)));
  }

  /** On its way down, ESLint does not enter a folder that the config above it ignores, whatever config lies inside. */
  private async isPassedOver(config: string): Promise<boolean> {
    const folder = path.dirname(config);
    const [home, outer] = [await this.eslint.findConfigFile(), await this.eslint.findConfigFile(folder)];
    if (outer === undefined || outer === config) return false;
    const isAboveHome = home !== undefined && home !== outer && isInside(home, path.dirname(outer));
    if (isAboveHome || this.invocation.places.some((place) => isInside(place, folder))) return false;
    if (await this.isPassedOver(outer)) return true;
    const above = new ESLint({ cwd: path.dirname(outer), overrideConfigFile: outer, baseConfig: MATCH_TYPESCRIPT });
    return explainFaults(outer, above.isPathIgnored(path.join(folder, "index.ts")));
  }
}

function eslintBeside(config: string): typeof ESLint | undefined {
  try {
    const own = field(createRequire(config)("eslint"), "ESLint");
    return isESLint(own) ? own : undefined;
  } catch {
    return undefined;
  }
}

function isESLint(value: unknown): value is typeof ESLint {
  return typeof value === "function" && "configType" in value && value.configType === "flat";
}

async function explainFaults<Answer>(config: string, answer: Promise<Answer>): Promise<Answer> {
  try {
    return await answer;
  } catch (error) {
    throw new Failure(`The ESLint config can't be loaded: ${config}${lineIn(config, error)}: ${messageOf(error)}`);
  }
}

/** Node names no place for a syntax error in a module, so the compiler is asked. */
function lineIn(config: string, error: unknown): string {
  const [, inStack = ""] = String(field(error, "stack")).split(path.basename(config));
  const { diagnostics: [fault] = [] } = ts.transpileModule(ts.sys.readFile(config) ?? "", {
    fileName: config,
    reportDiagnostics: true,
  });
  const line = fault?.file
    ? fault.file.getLineAndCharacterOfPosition(fault.start ?? 0).line + 1
    : /^(?:\?mtime=\d+)?:(\d+)/.exec(inStack)?.[1];
  return line === undefined ? "" : `:${String(line)}`;
}
