import type { JSONSchema4 } from "@typescript-eslint/utils/json-schema";
import type { CheckSettings } from "../checks/entry.js";

/** The options that `settings["type-safety"]` gives for all rules at once. */
export interface SharedOptions extends Omit<CheckSettings, "onMismatch"> {
  readonly autofix: boolean;
  readonly checkGenerated: boolean;
  readonly fixExported: boolean | "internal";
  readonly ignoreProjects: readonly string[];
}

const isBoolean = (value: unknown): value is boolean => typeof value === "boolean";
const isTextList = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText(/./));
const isText =
  (pattern: RegExp) =>
  (value: unknown): value is string =>
    typeof value === "string" && pattern.test(value);

/* Their defaults are not in a rule's `defaultOptions`, where ESLint would make them look like the user's own choice. */

export const autofix: JSONSchema4 = {
  type: "boolean",
  description:
    "Prove the repair and apply it with `--fix`. When off, the repair is an unproven suggestion. On by default.",
};

export const checkGenerated: JSONSchema4 = {
  type: "boolean",
  description: "Also check files whose header says that they are generated. Off by default.",
};

export const fixExported: JSONSchema4 = {
  oneOf: [{ type: "boolean" }, { type: "string", enum: ["internal"] }],
  description: "Also fix exported declarations. With `internal`, not those that a package publishes. On by default.",
};

export const validator: JSONSchema4 = {
  type: "string",
  enum: ["generated", "zod"],
  description: "With `zod`, a new check is a Zod schema that you own. The default is `generated`.",
};

/** A rule's own option wins over the settings. */
export function sharedOptions(
  settings: Readonly<Record<string, unknown>>,
  own: Partial<SharedOptions> = {},
): SharedOptions {
  const given = settings["type-safety"] ?? {};
  const entries = new Map<string, unknown>(Object.entries(given));
  const pick = <Value>(
    key: keyof SharedOptions,
    isValid: (value: unknown) => value is Value,
    allowed: string,
  ): Value | undefined => {
    const [setting, option] = [entries.get(key), own[key]];
    if (setting !== undefined && !isValid(setting))
      throw new Error(`Check "${key}" in settings["type-safety"]. It must be ${allowed}.`);
    return isValid(option) ? option : setting;
  };
  const flag = (key: keyof SharedOptions): boolean | undefined => pick(key, isBoolean, "true or false");
  const options = {
    autofix: flag("autofix") ?? true,
    checkGenerated: flag("checkGenerated") ?? false,
    checksModule: pick(
      "checksModule",
      isText(/^(?![/\\]|\.\.\/).+(?<!\.d)\.[cm]?ts$/),
      'a path within the package, such as "lib/checks.ts"',
    ),
    fixExported:
      pick("fixExported", (value) => isBoolean(value) || value === "internal", 'true, false or "internal"') ?? true,
    ignoreProjects: pick("ignoreProjects", isTextList, 'a list of globs, such as ["tsconfig.jest.json"]') ?? [],
    reportTo: pick(
      "reportTo",
      isText(/^.+\.[cm]?[jt]sx?#[\w$]+$/),
      'a file and its export, such as "lib/log.ts#noteMismatch"',
    ),
    validator: pick("validator", isText(/^(generated|zod)$/), '"generated" or "zod"') === "zod" ? "zod" : "generated",
  } as const;
  const unknown = [...entries.keys()].find((key) => !(key in options));
  if (typeof given === "object" && unknown === undefined) return options;
  const culprit = typeof given === "object" && unknown !== undefined ? ` Check "${unknown}".` : "";
  throw new Error(
    `settings["type-safety"] must be an object with any of ${Object.keys(options).join(", ")}.${culprit}`,
  );
}
