import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const cdktf = { group: ["cdktf", "constructs", "@cdktf/*"], message: "Only lib/constructs imports cdktf." };

/** Imports run one way: see docs/contributing.md. */
const layer = (files, above) => ({
  files: [files],
  rules: {
    "no-restricted-imports": ["error", { patterns: [cdktf, { regex: `^(\\.\\./)+(${above.join("|")})(/|$)` }] }],
  },
});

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
  layer("templates/**", ["lib"]),
  layer("lib/netbox/**", ["cli", "constructs", "image", "plan", "guest", "inventory"]),
  layer("lib/inventory/**", ["cli", "constructs", "image", "plan", "guest"]),
  layer("lib/guest/**", ["cli", "constructs", "image", "plan"]),
  layer("lib/{image,partitions,plan}/**", ["cli", "constructs"]),
);
