/* One measured process: lints a project through the Node API. */
import { createLinter } from "../project.js";
import { configFor } from "./setups.js";

const [rules, ...paths] = process.argv.slice(2);
const results = await createLinter(process.cwd(), await configFor(rules)).lintFiles(paths);
const fatal = results.find(({ fatalErrorCount }) => fatalErrorCount > 0);
if (fatal) throw new Error(`${fatal.filePath} could not be parsed.`);
