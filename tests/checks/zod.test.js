import { describe, expect, test } from "vitest";
import { examples, verify } from "../support/fix-promise.js";

const rule = "no-unvalidated-cast";
const options = { validator: "zod" };
const manifest = { "package.json": '{ "type": "module", "dependencies": { "zod": "^4" } }' };
const fixed = (code, more) => ({ fix: "yes", code, ...more, files: { ...manifest, ...more?.files } });

describe("with validator: zod", () => {
  examples(
    rule,
    {
      "schemas are named after their types, and use each other": fixed(
        `
        interface Stop { name: string; zone?: "a" | "b" }
        interface Route { stops: readonly Stop[]; last: Stop | null }
        console.log(JSON.parse('{"stops":[{"name":1}],"last":null,"more":1}') as Route); // report`,
        {
          output: [
            'const stopSchema = z.object({\n  name: z.string(),\n  zone: z.enum(["a", "b"]).optional(),\n}) satisfies z.ZodType<Stop>;',
            "stops: z.array(stopSchema).readonly()",
            "last: stopSchema.nullable()",
          ],
          warns: /^Invalid Route\.stops\.0\.name: expected string\n$/,
        },
      ),
      "those of the project serve as they are": fixed(
        `
        import type { Fare, Stop } from "./stop.js";
        interface Ride { from: Stop; fare: Fare }
        export const ride = (text: string) => JSON.parse(text) as Ride; // report
        export const fare = (text: string) => JSON.parse(text) as Fare; // report`,
        {
          files: {
            "stop.ts": `
              import { z } from "zod";
              export const StopSchema = z.object({ name: z.string() });
              export type Stop = z.infer<typeof StopSchema>;
              export interface Fare { cents: number }
              export const FareSchema: z.ZodType<Fare> = z.object({ cents: z.number().int() });`,
          },
          output: ["const RideSchema = z.object({ from: StopSchema, fare: FareSchema })", "FareSchema.safeParse(item)"],
        },
      ),
      "a recursive type gets a generated check": fixed(
        "interface Chain { next?: Chain }\nexport const read = (text: string) => JSON.parse(text) as Chain; // report",
        { output: "nested(chainShape)", without: 'zod";' },
      ),
      "so does one that is cast before its schema could be set": fixed(
        `
        console.log(read('{"gear":"low"}'));
        const Gear = { Low: "low", High: "high" } as const;
        type Gear = (typeof Gear)[keyof typeof Gear];
        function read(text: string) { return JSON.parse(text) as { gear: Gear }; } // report`,
        { output: 'oneOf("low", "high")' },
      ),
      "nothing is written without Zod": {
        code: "export const read = (text: string) => JSON.parse(text) as { id: number }; // report",
        message: "the package does not depend on Zod",
      },
    },
    options,
  );

  test.each([
    ["a new field", "id: number", "id: number; size: number"],
    ["a new member", '"a" | "b"', '"a" | "b" | "c"'],
    ["a lost member", '"a" | "b"', '"a"'],
  ])("the compiler rejects %s that the schema does not have", async (_, before, after) => {
    const code =
      'interface Stop { id: number; zone: "a" | "b" }\nexport const read = (text: string) => JSON.parse(text) as Stop; // report';
    const { project } = await verify({ [rule]: options }, fixed(code));
    project.write({ "main.ts": project.read("main.ts").replace(before, after) });
    expect(project.compile().errors).not.toEqual([]);
  });

  test("without strictNullChecks, a schema is tied to the keys of its type", async () => {
    const code = `
      interface Stop { id: number; zone: "a" | "b" }
      interface Route { stops: Stop[]; last: { at: string } }
      console.log(JSON.parse('{"stops":[{"id":null,"zone":"c"}]}') as Route); // report`;
    const { project } = await verify(
      { [rule]: options },
      fixed(code, {
        compilerOptions: { strict: false },
        output: ["} satisfies Record<keyof Stop, unknown>);", "stops: z.array(stopSchema.nullish()).nullish()"],
        warns: /^Invalid Route\.stops\.0\.zone: expected a \| b\n$/,
      }),
    );
    const text = project.read("main.ts");
    for (const drift of ["id: number; size?: number", "id: string", "key: number"]) {
      project.write({ "main.ts": text.replace("id: number", drift) });
      expect(project.compile().errors).not.toEqual([]);
    }
  });
});

test("a type that is inferred from a dependency's schema gets a generated check", () =>
  verify(
    { [rule]: undefined },
    {
      files: {
        "sdk.d.ts":
          'import { z } from "zod";\nexport declare const Job: z.ZodObject<{ id: z.ZodNumber }>;\nexport type Job = z.infer<typeof Job>;',
      },
      code: 'import type { Job } from "./sdk.js";\nconsole.log(JSON.parse("{}") as Job); // report',
      fix: "yes",
      warns: /Job\.id: expected number/,
    },
  ));
