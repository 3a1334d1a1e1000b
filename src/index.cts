import type { TypeSafetyPlugin } from "./plugin-type.cjs";
// eslint-disable-next-line @typescript-eslint/no-require-imports -- this file is what `require` loads
import esm = require("./index.js");

const plugin: TypeSafetyPlugin = esm.default;

export = plugin;
