import prettier from "prettier";

export default {
  configEmoji: [
    ["recommended", "✅"],
    ["strict", "🔒"],
    ["all", "🌐"],
  ],
  ruleDocTitleFormat: "name",
  ruleDocNotices: ["description", "configs", "fixableAndHasSuggestions"],
  ruleListColumns: ["name", "description", "configsError", "fixable", "hasSuggestions"],
  postprocess: async (text, filepath) =>
    prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath }),
};
