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
    extends: [tseslint.configs.strictTypeChecked, typeSafety.configs.all],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Flags are tested and joined with `&` and `|`.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
      "@typescript-eslint/no-unsafe-enum-assignment": "off",
    },
  },
  {
    files: ["src/rules/require-*.ts"],
    extends: [eslintPlugin.configs.recommended],
  },
  {
    files: ["**/*.js"],
    languageOptions: { globals: { process: "readonly", URL: "readonly", Buffer: "readonly", performance: "readonly" } },
  },
);
