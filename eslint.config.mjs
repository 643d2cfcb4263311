import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist/", "cdktf.out/", "temp/"] },
  js.configs.recommended,
  ts.configs.strict,
  {
    files: ["**/*.ts"],
    ignores: ["__tests__/**", "**/*.test.ts"],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["__tests__/**", "**/*.test.ts"],
    rules: { "@typescript-eslint/no-explicit-any": "off", "@typescript-eslint/no-non-null-assertion": "off" },
  },
  {
    // These are timed in a plain Node, with no compiler in between.
    files: ["bench/**/*.{js,cjs}"],
    languageOptions: { sourceType: "commonjs", globals: { console: "readonly", process: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
);
