type Ranges = Readonly<Record<string, string | undefined>>;

export interface ProjectRecipe {
  /** Valid as the name of an npm package. */
  readonly name: string;
  readonly dependencies: Ranges;
  readonly devDependencies: Ranges;
  readonly overrides: Ranges;
}

export function packageJson({ name, dependencies, devDependencies, overrides }: ProjectRecipe): string {
  return json({
    name,
    private: true,
    type: "commonjs",
    // tsx checks no types, so a slip in main.ts would reach the plan.
    scripts: { check: "netbox-vsphere check", synth: "netbox-vsphere synth --after tsc", test: "tsc && jest" },
    dependencies,
    devDependencies,
    overrides,
    jest: { transform: { "\\.ts$": "@swc/jest" } },
  });
}

export function cdktfJson({ name }: ProjectRecipe): string {
  return json({ language: "typescript", app: "npx tsx main.ts", projectId: name, sendCrashReports: "false" });
}

export const TSCONFIG = json({
  compilerOptions: {
    target: "es2023",
    module: "preserve",
    types: ["node", "jest"],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  },
});

export const GITIGNORE = `node_modules/
cdktf.out/
applied.out/
images/

# These can hold secrets.
.env
.terraform/
*.tfstate
*.tfstate.*
*.tfvars
tfplan
`;

function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
