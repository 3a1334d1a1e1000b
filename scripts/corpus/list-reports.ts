/* Prints each report with its fix, one a line. The parser takes its backend from the environment, once in a process. */
import path from "node:path";
import { createLinter } from "../project.js";
import { config, directory, files } from "./subject.js";

const results = await createLinter(directory, config).lintFiles(files);
for (const { filePath, messages } of results)
  for (const { line, column, ruleId, message, fix, suggestions = [] } of messages) {
    // Each backend has its own words for a file that is in no project.
    const text = message.includes("project service") ? "in no project" : message;
    const edits = JSON.stringify({ fix, suggestions: suggestions.map((suggestion) => suggestion.fix) });
    console.log(
      `${path.relative(directory, filePath)}:${String(line)}:${String(column)} ${ruleId ?? ""} ${text} ${edits}`,
    );
  }
