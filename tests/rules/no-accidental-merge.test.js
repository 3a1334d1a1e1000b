import { caseFiles } from "../support/case-files.js";
import { examples } from "../support/fix-promise.js";

const rule = "no-accidental-merge";

caseFiles(rule);

examples(rule, {
  "keeps apart the statements around it, where there are no semicolons": {
    fix: "yes",
    code: `
      interface Row { a: 1 }
      const make: any = () => () => console.log("called")
      export const same = make
      interface Row { b: 1 } // report
      (() => console.log("main"))()`,
    output: "export const same = make;\n",
  },
  "three declarations, of which the first is empty": {
    fix: "yes",
    message: /rename one\.$/,
    code: "export interface Row {}\nexport interface Row { a: 1 } // report\nexport interface Row { b: 1 } // report",
  },
  "joins three declarations with their bases and comments": {
    fix: "yes",
    code: `
      interface Named { name: string }
      export interface Job<T> {
        id: T;
      }
      console.log("between"); // stays here
      /** Also has a name. */
      export interface Job<T> extends Named { // report
        tries: number; // at most five
      }
      export interface Job<T> { done: boolean } // report
      export const job: Job<1> = { id: 1, name: "", tries: 0, done: true };`,
    output:
      'export interface Job<T> extends Named {\n  id: T;\n  /** Also has a name. */\n  tries: number; // at most five\n  done: boolean\n}\nconsole.log("between"); // stays here\nexport const',
  },
  "joins declarations on one line": {
    fix: "yes",
    code: "export interface A { a: 1 }\nexport interface A { b: 2 } // report",
    output: "export interface A { a: 1; b: 2 }",
  },
  "keeps the order of overloads by refusing": {
    message: /on line 1, .* Not fixed: both declare the same member at main.ts:2/,
    code: "export interface A { get(key: string): 1 }\nexport interface A { get(key: 'a'): 2 } // report",
  },
  "a doc tag on one of them": {
    message: "Not fixed: a doc tag",
    code: "export interface A { a: 1 }\n/** @internal */\nexport interface A { b: 1 } // report",
  },
  "drops a plain copy": {
    fix: "yes",
    code: "export interface A { a: 1 }\nexport interface A { a: 1 } // report\nexport const a: A = { a: 1 };",
    output: "{ a: 1 }\nexport const",
  },
  "a script's interface with a built-in name": {
    message: /merges into the built-in global/,
    compilerOptions: { moduleDetection: "legacy" },
    code: "interface Error { code: number } // report\ninterface Own { code: number }",
  },
  "modules, augmentations, declaration files and other scopes": {
    files: { "types.d.ts": "interface A { a: 1 }\ninterface A { b: 1 }" },
    code: `
      export interface Error { code: number }
      declare global { interface Math { a: 1 } interface Math { b: 1 } }
      namespace Inner { export interface Error { other: 1 } }`,
  },
});
