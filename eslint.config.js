import js from "@eslint/js";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import typeSafety from "./dist/index.js";

export default defineConfig(
  { ignores: ["dist", ".corpus", ".scratch", "example"] },
  js.configs.recommended,
  {
    files: ["**/*.{ts,cts}"],
    extends: [tseslint.configs.strictTypeChecked, typeSafety.configs.strict],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Flags are tested with `&`.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
    },
  },
  {
    files: ["src/rules/*.ts"],
    extends: [eslintPlugin.configs.recommended],
    rules: { "eslint-plugin/no-unused-message-ids": "off" },
  },
  { files: ["**/*.js"], languageOptions: { globals: { process: "readonly", URL: "readonly", Buffer: "readonly" } } },
);
