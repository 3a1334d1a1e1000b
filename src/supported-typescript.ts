import ts from "typescript";

/* This is loaded first, because all else reads TypeScript's API while it loads. */

if (!("createProgram" in ts))
  throw new Error(
    "eslint-plugin-type-safety needs the JavaScript API of TypeScript, which TypeScript 7 does not have. " +
      "Install 6 beside it; `tsc` stays at 7:\n\n" +
      "  npm install --save-dev typescript@npm:@typescript/typescript6 @typescript/native@npm:typescript@7\n",
  );
