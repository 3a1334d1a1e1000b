import { indented, type FileStyle } from "../edits/file-style.js";
import { quoted } from "../edits/literals.js";
import type { Validator } from "./entry.js";
import type { Namer } from "./helpers.js";
import type { OuterType } from "./outer-types.js";
import { ifLines } from "./lines.js";

/** The statements that fail where the user's validator does. Its own errors are not shown, as they may quote the value. */
export function validatorBody(
  { kind, call, takes }: Validator,
  typeText: string,
  namer: Namer,
  style: FileStyle,
): string[] {
  const end = style.semicolon;
  if (kind === "zod") return [`${namer.helper("failOnZodIssue")}(path, ${call}.error?.issues[0])${end}`];
  if (kind === "valibot") return [`${namer.helper("failOnValibotIssue")}(path, ${call}.issues?.[0])${end}`];
  if (kind === "standard") return [`${namer.helper("failOnSchemaIssue")}(path, ${call})${end}`];
  const fail = `${namer.helper("fail")}(path, ${quoted(`${typeText} (see ${call.replace(/\(.*/, "")})`, style)})${end}`;
  const typeTests = takes === undefined ? [] : [`typeof value !== ${quoted(takes, style)}`];
  if (kind === "guard") return ifLines([...typeTests, `!${call}`].join(" || "), [fail], style);
  return [
    ...typeTests.flatMap((test) => ifLines(test, [fail], style)),
    "try {",
    ...indented([call + end], style),
    "} catch {",
    ...indented([fail], style),
    "}",
  ];
}

/** The statements that hand what is inside an outer type to the function for that. */
export function outerTypeBody({ absent }: OuterType, inner: string, namer: Namer, style: FileStyle): string[] {
  if (absent.length === 0) return [`${namer.helper("checkArray")}(value, path, ${inner})${style.semicolon}`];
  const isPresent = absent.map((text) => `value !== ${text}`).join(" && ");
  return ifLines(isPresent, [`${inner}(value, path)${style.semicolon}`], style);
}
