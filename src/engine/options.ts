import type { JSONSchema4 } from "@typescript-eslint/utils/json-schema";

/** The options that `settings["type-safety"]` gives for all rules at once. */
export interface SharedOptions {
  readonly autofix: boolean;
  readonly checkGenerated: boolean;
  readonly fixExported: boolean;
}

const DEFAULTS: SharedOptions = { autofix: true, checkGenerated: false, fixExported: true };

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
  type: "boolean",
  description: "Also fix exported declarations. Turn it off in a published library. On by default.",
};

/** A rule's own option wins over the settings. */
export function sharedOptions(
  settings: Readonly<Record<string, unknown>>,
  own: Partial<SharedOptions> = {},
): SharedOptions {
  const given = settings["type-safety"] ?? {};
  const known = Object.keys(DEFAULTS);
  const entries = new Map<string, unknown>(Object.entries(given));
  const wrong = [...entries].find(
    ([key, value]) => !known.includes(key) || (value !== undefined && typeof value !== "boolean"),
  );
  if (typeof given !== "object" || wrong) {
    const culprit = typeof given === "object" && wrong ? ` Check "${wrong[0]}".` : "";
    throw new Error(
      `settings["type-safety"] must be an object with any of ${known.join(", ")}, each true or false.${culprit}`,
    );
  }
  const pick = (key: keyof SharedOptions): boolean => (own[key] ?? entries.get(key) ?? DEFAULTS[key]) === true;
  return { autofix: pick("autofix"), checkGenerated: pick("checkGenerated"), fixExported: pick("fixExported") };
}
