import { quoted } from "../edits/literals.js";
import { callOf, plain, type Code } from "./code.js";
import type { Validator } from "./entry.js";
import type { Namer } from "./helpers.js";
import { textOnOneLine } from "./type-text.js";

/** The expectation that calls the user's validator. Its own errors are not shown, as they may quote the value. */
export function validatorCode(validator: Validator, typeText: string, namer: Namer): Code {
  const { outerTypes } = validator;
  const inner = outerTypes.at(-1)?.inner;
  return outerTypes.reduceRight(
    (code, { absent }) => {
      const helpers =
        absent.length === 0
          ? (["arrayOf"] as const)
          : absent.toSorted().map((value) => (value === "null" ? "nullable" : "optional"));
      return helpers.reduce((own: Code, helper) => callOf(namer.helper(helper), [own]), code);
    },
    innerCode(validator, inner ? textOnOneLine(inner) : typeText, namer),
  );
}

function innerCode({ kind, call: given, takes }: Validator, typeText: string, namer: Namer): Code {
  const { style } = namer;
  const call = given.replace(/value\s*,?\)$/, "item)");
  if (kind === "zod") return callOf(namer.helper("fromZod"), [plain(`(item) => ${call}`)]);
  if (kind === "valibot") return plain(`(item) => ${namer.helper("valibotIssue")}(${call}.issues?.[0])`);
  if (kind === "standard") return plain(`(item) => ${namer.helper("schemaIssue")}(${call})`);
  const name = plain(quoted(`${typeText} (see ${call.replace(/\(.*/, "")})`, style));
  const typeTest = takes && `typeof item === ${quoted(takes, style)}`;
  if (kind === "guard")
    return callOf(namer.helper("passing"), [name, plain(`(item) => ${typeTest ? `${typeTest} && ` : ""}${call}`)]);
  const run = plain(`(item) => { ${typeTest ? `if (${typeTest}) ` : ""}${call}${style.semicolon} }`);
  const asserting = callOf(namer.helper("asserting"), [name, run]);
  return takes ? callOf(namer.helper("allOf"), [plain(quoted(takes, style)), asserting]) : asserting;
}
