import type { Linter } from "eslint";
import path from "node:path";
import type ts from "typescript";
import { finders } from "../engine/finders/index.js";
import { sharedOptions, type SharedOptions } from "../engine/options.js";
import { ALL_RULES, RECOMMENDED_RULES } from "../engine/presets.js";
import { hasScripts } from "../workspace/components.js";
import type { Layout } from "../workspace/layout.js";
import { inRealFolder } from "../workspace/real-path.js";
import type { Invocation } from "./arguments.js";
import { ConfigLookup } from "./config-lookup.js";
import { Failure, messageOf } from "./failure.js";
import { field, fieldsOf } from "./fields.js";
import { isTypeScript } from "./file-names.js";
import { rulesAt, type ConfiguredRules } from "./lint-comments.js";
import { Suppressions } from "./suppressions.js";

/** A rule as ESLint would run it on one file. */
export interface RuleSetting {
  readonly name: string;
  readonly options: SharedOptions;
  /** False where a comment disables it. */
  readonly isOn: (position: number) => boolean;
}

/** Where the parser looks for a file's types. */
export interface Typing {
  /** Those that `project` names. */
  readonly configs: readonly string[];
  /** Whether it has a program for files that no `tsconfig.json` includes. */
  readonly takesLooseFiles: boolean;
}

/** A file's config, where that has more rules than this plugin's. */
export interface OtherRules {
  readonly config: unknown;
  /** What it calls this plugin. */
  readonly prefix: string;
  readonly readsComments: boolean;
}

const PLUGIN_NAME = "eslint-plugin-type-safety";
const ruleNamesIn = (rules: Linter.RulesRecord): string[] => Object.keys(rules).map((id) => id.replace(/.*\//, ""));

/** Where two repairs clash, the earlier rule's is made first. */
const ORDER = [...new Set([...ruleNamesIn(RECOMMENDED_RULES), ...Object.keys(finders)])];

/** The project's ESLint config, as far as it concerns this plugin. */
export class LintConfig {
  readonly suppressions: Suppressions;
  /** ESLint's answer for each file, or why it has none. */
  private readonly answers = new Map<string, unknown>();
  /** The rules that a config names for any file, be it to turn them off. */
  private readonly named = new Set<string>();

  private constructor(
    private readonly lookup: ConfigLookup,
    private readonly cwd: string,
    /** Those of `--rule`. */
    private readonly only: readonly string[],
  ) {
    this.suppressions = new Suppressions(cwd);
  }

  static async read(fileNames: readonly string[], invocation: Invocation, layout: Layout): Promise<LintConfig> {
    const { cwd, rules } = invocation;
    let config = new LintConfig(new ConfigLookup(invocation, layout, false), cwd, rules);
    await config.learn(fileNames);
    // A config that was written for JavaScript alone still says what is ignored.
    if (fileNames.filter(isTypeScript).every((name) => hasScripts(name) || config.isIgnored(name))) {
      config = new LintConfig(new ConfigLookup(invocation, layout, true), cwd, rules);
      await config.learn(fileNames);
    }
    for (const answer of config.answers.values())
      for (const name of ruleNamesIn(ALL_RULES))
        if (field(answer, "rules", `${prefixIn(answer)}/${name}`) !== undefined) config.named.add(name);
    return config;
  }

  get usesRecommended(): boolean {
    return this.named.size === 0;
  }

  /** The other methods know only the files that have been learned. */
  async learn(fileNames: readonly string[]): Promise<void> {
    for (const fileName of fileNames.filter((name) => !this.answers.has(name)))
      this.answers.set(
        fileName,
        await this.lookup.configOf(fileName).catch((error: unknown) => new Failure(messageOf(error))),
      );
  }

  isIgnored(fileName: string): boolean {
    return this.answers.get(fileName) === undefined;
  }

  /** A config that can't be loaded stops the command only where it is needed. */
  faultOf(fileName: string): Failure | undefined {
    const answer = this.answers.get(fileName);
    return answer instanceof Failure ? answer : undefined;
  }

  /** Nothing for a file that the rules skip, as it is ignored or is to have no types. */
  typingOf(fileName: string): Typing | undefined {
    if (this.isIgnored(fileName) || this.faultOf(fileName)) return undefined;
    const parserOptions = fieldsOf(this.answers.get(fileName), "languageOptions", "parserOptions");
    const { project, projectService, programs, tsconfigRootDir } = parserOptions;
    const isOff = projectService === false || project === false || project === null || !isTypeScript(fileName);
    if (isOff && !(project || projectService || programs)) return undefined;
    const base = typeof tsconfigRootDir === "string" ? tsconfigRootDir : this.cwd;
    const listed = projectService ? [] : [project].flat().filter((name) => typeof name === "string");
    return {
      configs: listed.map((name) => inRealFolder(path.resolve(base, name))),
      takesLooseFiles: listed.length > 0 || field(projectService, "allowDefaultProject", "0") !== undefined,
    };
  }

  /** In the order in which their repairs are made. Like `eslint --fix`, none repairs a file for which it is suppressed. */
  rulesOf(file: ts.SourceFile): RuleSetting[] {
    if (!this.typingOf(file.fileName)) return [];
    const configured = this.configuredRules(file.fileName);
    return rulesAt(file, 0, configured)
      .filter(({ name }) => this.only.length === 0 || this.only.includes(name))
      .sort((a, b) => ORDER.indexOf(a.name) - ORDER.indexOf(b.name))
      .map(({ name, options }) => ({
        name,
        options: this.withSettings(file.fileName, {
          ...fieldsOf(options),
          ...(this.suppressedCount(file.fileName, name) > 0 && { autofix: false }),
        }),
        isOn: (position) => rulesAt(file, position, configured).some((own) => own.name === name && own.isReported),
      }));
  }

  settingsOf(fileName: string): SharedOptions {
    return this.withSettings(fileName, {});
  }

  otherRulesOf(fileName: string): OtherRules | undefined {
    const config = this.answers.get(fileName);
    const { prefix, readsComments } = this.configuredRules(fileName);
    const hasOthers = Object.entries(fieldsOf(config, "rules")).some(
      ([id, entry]) => !id.startsWith(`${prefix}/`) && field(entry, "0") !== 0,
    );
    // Otherwise ESLint itself does not lint such a file.
    const isParsed = hasScripts(fileName)
      ? /vue|svelte/.test(String(field(config, "languageOptions", "parser", "meta", "name")))
      : !this.lookup.matchesTypeScript;
    return hasOthers && isParsed ? { config, prefix, readsComments } : undefined;
  }

  suppressedCount(fileName: string, rule: string): number {
    return this.suppressions.countOf(fileName, `${prefixIn(this.answers.get(fileName))}/${rule}`);
  }

  private configuredRules(fileName: string): ConfiguredRules {
    const answer = this.answers.get(fileName);
    const prefix = prefixIn(answer);
    const entries = Object.keys(finders).flatMap((name): [string, Linter.RuleEntry][] => {
      const entry = field(answer, "rules", `${prefix}/${name}`);
      const isImplied =
        this.only.includes(name) || (this.usesRecommended && ruleNamesIn(RECOMMENDED_RULES).includes(name));
      if (entry === undefined) return isImplied && !this.named.has(name) ? [[`${prefix}/${name}`, "error"]] : [];
      return [[`${prefix}/${name}`, [field(entry, "0") === 0 ? "off" : "error", fieldsOf(entry, "1")]]];
    });
    const readsComments = field(answer, "linterOptions", "noInlineConfig") !== true;
    return { prefix, rules: Object.fromEntries(entries), readsComments };
  }

  private withSettings(fileName: string, options: object): SharedOptions {
    try {
      return { ...options, ...sharedOptions(fieldsOf(this.answers.get(fileName), "settings"), options) };
    } catch (error) {
      throw new Failure(messageOf(error));
    }
  }
}

function prefixIn(config: unknown): string {
  const plugins = Object.entries(fieldsOf(config, "plugins"));
  return plugins.find(([, plugin]) => field(plugin, "meta", "name") === PLUGIN_NAME)?.[0] ?? "type-safety";
}
