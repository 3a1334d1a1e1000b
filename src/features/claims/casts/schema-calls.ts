import type ts from "typescript";

/* What the functions of Zod and Valibot do. One that is not listed is not known to be harmless. */

export type Library = "zod" | "valibot";

export type SchemaRole =
  /** Accepts or rejects a value, and leaves it as it is. */
  | "describes"
  /** The same, with the help of a function of the program's. */
  | "refines"
  /** Gives back another value than it got. */
  | "changes"
  /** Also accepts values that its result's type does not have. */
  | "repairs"
  | "parses"
  | "unknown";

const names = (list: string): RegExp => new RegExp(`^(${list.trim().split(/\s+/).join("|")})$`);

const ROLES: readonly (readonly [SchemaRole, RegExp])[] = [
  ["repairs", names("default prefault catch fallback preprocess success")],
  [
    "changes",
    names(`transform rawTransform overwrite codec stringbool trim\\w* normalize slugify to[A-Z]\\w* readonly
      (map|filter|sort|reduce|find)Items? parseJson stringifyJson function promise args returns`),
  ],
  ["refines", names("refine superRefine check checkItems rawCheck partialCheck custom (every|some)Item guard")],
  ["parses", names("parse safeParse is assert addIssue")],
  [
    "describes",
    names(`string number bigint boolean date symbol undefined null void any unknown never nan literal enum nativeEnum
      picklist keyof instanceof instance file blob json templateLiteral array tuple tupleWithRest record partialRecord map set
      (strict|loose)?[oO]bject objectWithRest (strict|loose)Tuple looseRecord union xor discriminatedUnion variant intersection
      intersect lazy pipe or and rest unwrap (exactO|o)ptional nullable nullish undefinedable non[oO]ptional nonNull(able|ish)
      extend safeExtend merge pick omit partial deepPartial required passthrough strict strip loose catchall exclude extract
      entriesFromList entriesFromObjects brand flavor describe description meta metadata title message forward
      min max gte? lte? length size (min|max|not|gt|lt)?(Length|Size|Value|Bytes|Entries|Words)s? value values non[eE]mpty empty
      u?int(eger|32|64)? float(32|64) safe(Integer)? finite (non)?(positive|negative) multipleOf step
      regex includes excludes startsWith endsWith (lower|upper)case e?mail rfcEmail url httpUrl hostname emoji slug digits decimal
      [gu]uid(v\\d)? nanoid cuid2? ulid ksuid xid ip(v[46])? cidr(v[46])? mac base64(url)? hex(adecimal|Color)? jwt e164 hash
      datetime time duration iso[A-Z]\\w* mime(Type)? creditCard`),
  ],
];

/** In Valibot, a second argument of these is a default. */
const TAKES_DEFAULT = names("optional exactOptional nullable nullish undefinedable");

export function roleOf(callee: ts.Symbol, library: Library, call: ts.CallExpression | undefined): SchemaRole {
  // Where a name is a keyword, the libraries declare it with an underscore.
  const name = callee.name.replace(/^_|_$/g, "");
  if (/\/coerce\.d\.\w+$/.test(callee.declarations?.[0]?.getSourceFile().fileName ?? "")) return "repairs";
  if (library === "valibot" && TAKES_DEFAULT.test(name) && call?.arguments.length !== 1) return "repairs";
  // Zod's freezes the value, and Valibot's only marks its type.
  if (library === "valibot" && name === "readonly") return "describes";
  return ROLES.find(([, pattern]) => pattern.test(name))?.[0] ?? "unknown";
}
