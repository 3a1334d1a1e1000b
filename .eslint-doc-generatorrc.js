import prettier from "prettier";

// The generator lists the keys of a specifier in `ignoreTypes` as if they were options.
const SPECIFIER_ROWS = /^\| `(from|name|package|path)` .*\n/gm;

export default {
  configEmoji: [
    ["correctness", "🐞"],
    ["recommended", "✅"],
    ["strict", "🔒"],
    ["all", "🌐"],
  ],
  ruleDocTitleFormat: "name",
  ruleDocNotices: ["description", "configs", "fixableAndHasSuggestions"],
  ruleListColumns: ["name", "description", "configsError", "fixable", "hasSuggestions"],
  postprocess: async (text, filepath) =>
    prettier.format(text.replace(SPECIFIER_ROWS, ""), { ...(await prettier.resolveConfig(filepath)), filepath }),
};
