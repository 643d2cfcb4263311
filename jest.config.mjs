const shared = {
  transform: { "\\.ts$": ["@swc/jest", { jsc: { target: "es2023" } }] },
  moduleNameMapper: { "^cdktf-netbox-vsphere$": "<rootDir>/lib/index.ts" },
  modulePathIgnorePatterns: ["<rootDir>/dist/"],
};

export default {
  projects: [
    {
      ...shared,
      displayName: "unit",
      testMatch: ["<rootDir>/{__tests__,examples}/**/*.test.ts"],
      testPathIgnorePatterns: ["<rootDir>/__tests__/system/"],
      setupFilesAfterEnv: ["<rootDir>/__tests__/support/unit-setup.ts"],
    },
    {
      ...shared,
      displayName: "system",
      testMatch: ["<rootDir>/__tests__/system/**/*.test.ts"],
      setupFilesAfterEnv: ["<rootDir>/__tests__/support/system-setup.ts"],
    },
  ],
};
