import { ESLint } from "eslint";
import { sharedOptions, type SharedOptions } from "../engine/options.js";
import { ALL_RULES, RECOMMENDED_RULES } from "../engine/presets.js";
import { finders } from "../engine/finders/index.js";
import { Failure, messageOf } from "./failure.js";

export interface RuleSetting {
  readonly name: string;
  /** What disable comments call it. */
  readonly id: string;
  readonly options: SharedOptions;
}

/** What ESLint would do with one file. */
export interface FileConfig {
  readonly rules: readonly RuleSetting[];
  readonly readsComments: boolean;
}

const PLUGIN_NAME = "eslint-plugin-type-safety";

/** The project's ESLint config, as far as it concerns this plugin. */
export class LintConfig {
  private readonly files = new Map<string, unknown>();
  private readonly setRules = new Set<string>();

  private constructor(
    private readonly eslint: ESLint,
    /** Those of `--rule`. */
    private readonly only: readonly string[],
  ) {}

  static async read(fileNames: readonly string[], only: readonly string[], cwd: string): Promise<LintConfig> {
    const config = new LintConfig(new ESLint({ cwd }), only);
    for (const fileName of fileNames) await config.add(fileName);
    return config;
  }

  async add(fileName: string): Promise<void> {
    const config = await this.calculate(fileName);
    this.files.set(fileName, config);
    for (const name of Object.keys(ALL_RULES).map((id) => id.replace(/.*\//, "")))
      if (field(field(config, "rules"), idOf(name, config)) !== undefined) this.setRules.add(name);
  }

  /** Nothing for a file that ESLint ignores. */
  of(fileName: string): FileConfig | undefined {
    const config = this.files.get(fileName);
    if (config === undefined) return undefined;
    const settings = { "type-safety": field(field(config, "settings"), "type-safety") };
    const own = Object.keys(finders).flatMap((name): RuleSetting[] => {
      const id = idOf(name, config);
      const entry =
        this.setRules.size > 0 ? field(field(config, "rules"), id) : RECOMMENDED_RULES[`type-safety/${name}`];
      const parts: readonly unknown[] = Array.isArray(entry) ? entry : [entry];
      const [level, given] = parts;
      const isOn =
        level === undefined ? this.only.includes(name) && !this.setRules.has(name) : level !== 0 && level !== "off";
      if (!isOn || (this.only.length > 0 && !this.only.includes(name))) return [];
      const options = { ...asObject(finders[name]?.meta.defaultOptions[0]), ...asObject(given) };
      return [{ name, id, options: { ...options, ...this.shared(settings, options) } }];
    });
    const first = (rule: RuleSetting): number => ORDER.indexOf(rule.name);
    return {
      rules: own.sort((a, b) => first(b) - first(a)),
      readsComments: field(field(config, "linterOptions"), "noInlineConfig") !== true,
    };
  }

  private shared(settings: Record<string, unknown>, options: object): SharedOptions {
    try {
      return sharedOptions(settings, options);
    } catch (error) {
      throw new Failure(messageOf(error));
    }
  }

  private async calculate(fileName: string): Promise<unknown> {
    try {
      const config: unknown = await this.eslint.calculateConfigForFile(fileName);
      return config;
    } catch (error) {
      if (field(error, "messageTemplate") === "config-file-missing") return {};
      throw new Failure(`The ESLint config can't be loaded: ${messageOf(error)}`);
    }
  }
}

/** Where two repairs clash, the earlier rule's is made first. */
const ORDER = Object.keys(RECOMMENDED_RULES)
  .map((id) => id.replace(/.*\//, ""))
  .toReversed();

function idOf(name: string, config: unknown): string {
  const plugins = Object.entries(asObject(field(config, "plugins")));
  const [prefix = "type-safety"] =
    plugins.find(([, plugin]) => field(field(plugin, "meta"), "name") === PLUGIN_NAME) ?? [];
  return `${prefix}/${name}`;
}

function asObject(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

function field(owner: unknown, key: string): unknown {
  return typeof owner === "object" && owner !== null ? Reflect.get(owner, key) : undefined;
}
