import { describe } from "vitest";
import { examples } from "../support/fix-promise.js";

const rule = "no-unvalidated-cast";
const zod = (schema, before = "") =>
  `import { z } from "zod";\n${before}\nconst Query = ${schema};\nexport const read = (input: unknown) => input as z.infer<typeof Query>; // report`;
const changes = (...parts) => ({ message: "Not fixed: the schema changes its input", code: zod(...parts) });
const usesSchema = (...parts) => ({ fix: "yes", output: "Query.safeParse(item)", code: zod(...parts) });
const generates = (code, more) => ({ fix: "yes", checks: "generated", code, ...more });

describe("a schema", () => {
  examples(rule, {
    "of known parts is used": usesSchema(
      'z.strictObject({ id: z.uuid(), kind: z.enum(["a"]), at: z.iso.datetime().nullish(), n: z.number().int().gte(0).describe("") }).partial()',
    ),
    "with a pure refinement is used": usesSchema(
      "z.array(z.string()).refine((list) => list.every(isShort))",
      "const isShort = (text: string) => text.trim().length < 9;",
    ),
    "with a refinement that counts its calls is not": generates(
      zod("z.string().refine(() => ++calls > 0)", "export let calls = 0;"),
    ),
    "that coerces through a destructured function": changes(
      "z.object({ page: number() })",
      "const { number } = z.coerce;",
    ),
    "that trims in a check": changes("z.string().check(z.trim())"),
    "that trims in a helper": changes("z.object({ term: text() })", "function text() { return z.string().trim(); }"),
    "that freezes": changes("z.array(z.string()).readonly()"),
    "with a function that is not listed": {
      message: "is not known to leave its input alone",
      code: zod("z.string().register(z.registry())"),
    },
    "that only trims still shows that its input has the type": {
      code: zod("z.string().trim()").replace(
        "=> input as z.infer<typeof Query>; // report",
        "=> Query.safeParse(input).success && (input as string);",
      ),
    },
  });
});

describe("a schema's module that only types were imported from", () => {
  const project = (extra) => ({
    code: 'import type { User } from "./user.js";\nconsole.log(JSON.parse(\'{"id":1}\') as User); // report',
    files: {
      "user.ts": `import { z } from "zod";\nexport const UserSchema = z.object({ id: z.number() });\nexport type User = z.infer<typeof UserSchema>;\n${extra}`,
    },
  });
  const isLeft = (extra) => ({ fix: "yes", without: "safeParse(item)", ...project(extra) });
  examples(rule, {
    "is imported if it only declares": {
      fix: "yes",
      output: "UserSchema.safeParse(item)",
      ...project(
        "export const Page = z.number().default(1);\nconst sizes = new Map([[1, 2]]);\nsizes.set(2, Math.max(1, 2));",
      ),
    },
    "is not if it configures the library": isLeft("z.config({ jitless: true });"),
    "is not if it reads a global of one platform": isLeft("export const width = window.innerWidth;"),
    "is not if it freezes what is not its own": isLeft("Object.freeze(Array.prototype);"),
  });
});

describe("a guard or assertion function", () => {
  const code = (guard) =>
    `interface User { id: number }\n${guard}\nconsole.log(JSON.parse('{"id":1}') as User); // report`;
  examples(rule, {
    "that only looks is used": {
      fix: "yes",
      checks: "validator",
      code: code(`const has = (value: object, key: string) => Object.prototype.hasOwnProperty.call(value, key);
        function isUser(value: any): value is User { const missing = []; for (const key of ["id"]) if (!has(value, key)) missing.push(key); return missing.length === 0; }`),
    },
    "that logs is not": generates(
      code('function isUser(value: unknown): value is User { console.log("checking"); return value !== null; }'),
    ),
    "that fills in a default is not": generates(
      code("function assertUser(value: any): asserts value is User { value.role ??= 0; }"),
    ),
    "that ends the process is not": generates(
      code("function assertUser(value: unknown): asserts value is User { if (!value) process.exit(1); }"),
    ),
    "is not put between a method and its object": {
      message: "Not fixed: the call would lose its `this`",
      code: `type Hook = () => void;
        export const isHook = (value: unknown): value is Hook => typeof value === "function";
        export const run = (plugin: { start: unknown }) => (plugin.start as Hook)(); // report`,
    },
  });
});
