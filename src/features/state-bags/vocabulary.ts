import { wordsOf } from "../../edits/names.js";

/* The words that programmers commonly use for outcomes. They are the evidence of shape; evidence of use needs none. */

export type FieldRole = "result" | "error" | "errorDetail" | "other";
export type TagOutcome = "success" | "failure" | "progress";

const RESULT = /^(data|results?|value|payload|response|output)$/;
const ERROR = /^(errors?|err|exception|failure)$/;
const DETAIL = /^(message|msg|code|text|reason|details?|description|info|cause)$/;

const OUTCOMES: readonly (readonly [TagOutcome, RegExp])[] = [
  ["failure", /^(err|error|errored|fail|failed|failure|rejected|invalid)$/],
  [
    "success",
    /^(ok|success|successful|succeeded|done|complete|completed|finished|resolved|fulfilled|loaded|ready|valid|passed|found)$/,
  ],
  [
    "progress",
    /^(idle|initial|queued|waiting|pending|loading|fetching|running|processing|sending|saving|submitting|uploading|progress|busy)$/,
  ],
];

/** Types whose fields are each given or left out on their own. */
const LOOSE_FIELDS = /^(props|filters?|criteria|patch|updates?|changes|overrides|attributes)$/;

/** Types whose optional fields are mostly left out by choice. Only their readers can show otherwise. */
const SETTINGS =
  /^(options?|opts|config|configuration|settings|preferences|params|parameters|args|arguments|init|input)$/;

const KIND = /^(type|kind|status|state|action|op|operation|event|command|phase|stage|variant|tag)$/;

export function roleOfName(name: string): FieldRole {
  const words = wordsOf(name);
  const [last = "", before = ""] = words.toReversed();
  if (words[0] === "on") return "other";
  if (ERROR.test(last) || (DETAIL.test(last) && ERROR.test(before))) return "error";
  if (ERROR.test(words[0] ?? "") && !/^(count|handler|boundary|limit|rate|policy|color|class|name)$/.test(last))
    return "errorDetail";
  return RESULT.test(last) && !/^(default|initial|previous|prev|meta|extra|raw|custom|user)$/.test(before)
    ? "result"
    : "other";
}

export function outcomeOfWord(text: string): TagOutcome | undefined {
  const words = wordsOf(text);
  if (words.some((word) => /^(not|no|non)$/.test(word))) return undefined;
  const outcomeOf = (word = ""): TagOutcome | undefined => OUTCOMES.find(([, pattern]) => pattern.test(word))?.[0];
  return outcomeOf(words.at(-1)) ?? (words[1] === "with" ? outcomeOf(words[0]) : undefined);
}

/** What `true` means for a boolean of this name. Words such as `done` say that it is over, not that it went well. */
export function outcomeOfFlag(name: string): TagOutcome | undefined {
  const words = wordsOf(name).filter((word) => !/^(is|has|was|did|in)$/.test(word));
  const [word = ""] = words;
  return words.length !== 1 || /^(done|completed?|finished|loaded|ready|idle|initial)$/.test(word)
    ? undefined
    : outcomeOfWord(word);
}

/** `capturing` is under way, where other values of its tag are outcomes. */
export function soundsUnfinished(text: string): boolean {
  return /^(?!warning|missing)\w{3,}ing$/.test(wordsOf(text)[0] ?? "");
}

export function namesSeverity(text: string): boolean {
  return /^(warn|warning|info|notice|hint|fatal|critical)$/i.test(text);
}

export function namesKind(name: string): boolean {
  return KIND.test(wordsOf(name).at(-1) ?? "");
}

export function namesLooseFields(name: string): boolean {
  return LOOSE_FIELDS.test(lastWordOf(name));
}

export function namesSettings(name: string): boolean {
  return SETTINGS.test(lastWordOf(name));
}

export function namesReply(name: string): boolean {
  return /^(result|response|reply|outcome)$/.test(lastWordOf(name));
}

function lastWordOf(name: string): string {
  const words = wordsOf(name).filter((word) => !/^(base|type|internal|\d+)$/.test(word));
  return words.at(-1) ?? "";
}

export function namesFormState(name: string): boolean {
  return /^(touched|dirty|pristine)$/.test(wordsOf(name).at(-1) ?? "");
}
