/* One measured process: lints a project, and prints its peak memory in megabytes. */
import { createLinter, sourceFilesOf } from "../project.js";
import { configFor, setupNamed } from "./setups.js";

const [directory = "", setup] = process.argv.slice(2);
const results = await createLinter(directory, await configFor(setupNamed(setup))).lintFiles(sourceFilesOf(directory));
if (results.some(({ fatalErrorCount }) => fatalErrorCount > 0))
  throw new Error(`A file of ${directory} could not be parsed.`);
console.log(JSON.stringify([process.resourceUsage().maxRSS / 1024]));
