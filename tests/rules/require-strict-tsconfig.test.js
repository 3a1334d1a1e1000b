import { caseFiles } from "../support/case-files.js";
import { examples } from "../support/fix-promise.js";

const rule = "require-strict-tsconfig";
const code = "export {}; // report";
const indexed = { noUncheckedIndexedAccess: true };

caseFiles(rule);

examples(rule, {
  "strict stands for its parts": {
    code,
    compilerOptions: { strict: false },
    message: "Turn on `strict`, `noUncheckedIndexedAccess` in tsconfig.json.",
  },
  "a part that is turned off": {
    code,
    compilerOptions: { ...indexed, noImplicitAny: false },
    message: "Turn on `noImplicitAny` in",
  },
  "further flags": {
    code,
    compilerOptions: { ...indexed, noImplicitReturns: true },
    options: { flags: ["noImplicitReturns", "exactOptionalPropertyTypes"] },
    message: "Turn on `exactOptionalPropertyTypes` in",
  },
  "an empty first file": { files: { "a.ts": "// report", "b.ts": "export {};" } },
});
