/* The config of the measured runs of ESLint's own command. */
import { typedParsing } from "../project.js";
import { configFor } from "./setups.js";

export default [typedParsing(process.cwd()), await configFor(process.env.BENCH_RULES)];
