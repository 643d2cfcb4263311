import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join, relative, resolve, sep } from "node:path";
import { cdktfJson, GITIGNORE, packageJson, TSCONFIG } from "../../../templates/project/configuration";
import { readme } from "../../../templates/project/readme";
import { MAIN, SNAPSHOT_TEST } from "../../../templates/project/sources";
import type { OwnPackage } from "../../own-package";
import { UserError } from "../../user-error";

const TOOLS = ["@swc/core", "@swc/jest", "@types/jest", "@types/node", "jest", "tsx", "typescript"];
const LOCAL_PATH = /^(?:file:(?!\/\/)|(?=[./]|[a-z]:\\|[^:]*\.tgz$))(.+)/i;

/** The text files of a new project. It takes the versions that this library is tested with. */
export function projectFiles(folder: string, own: OwnPackage, dependency: string): Record<string, string> {
  const tested = (names: readonly string[]): Record<string, string | undefined> =>
    Object.fromEntries(names.map((name) => [name, own.devDependencies[name]]));
  const dependencies = Object.entries({ ...tested(Object.keys(own.peerDependencies)), [own.name]: dependency });
  const recipe = {
    name: packageName(folder, own),
    dependencies: Object.fromEntries(dependencies.sort(([a], [b]) => (a < b ? -1 : 1))),
    devDependencies: tested(TOOLS),
    // Lets cdktf-cli be added later with no compiler and no download from outside the registry.
    overrides: own.overrides,
  };
  return {
    "package.json": packageJson(recipe),
    "cdktf.json": cdktfJson(recipe),
    "tsconfig.json": TSCONFIG,
    "main.ts": MAIN,
    "main.test.ts": SNAPSHOT_TEST,
    "inventory.json": readFileSync(join(own.root, "examples", "inventory.json"), "utf8"),
    ".gitignore": GITIGNORE,
    "README.md": readme(recipe.name),
  };
}

/** A spec as package.json in `folder` must spell it: the user's paths start at the working directory. */
export function dependencyFor(spec: string, folder: string, own: OwnPackage): string {
  const bare = spec.startsWith(`${own.name}@`) ? spec.slice(own.name.length + 1) : spec;
  const path = LOCAL_PATH.exec(bare)?.[1];
  if (bare.trim() === "" || bare === own.name) throw new UserError("--package needs a version, a URL or a file.");
  if (path === undefined) return bare;
  if (!existsSync(path)) throw new UserError(`--package names ${path}, which does not exist. Check the path.`);
  if (statSync(path).isDirectory()) {
    // npm would link it, and the app would load that folder's cdktf beside its own.
    throw new UserError(`--package names ${path}, which is a folder. Run \`npm pack\` there, and name the tarball.`);
  }
  return `file:${relative(folder, path).replaceAll(sep, "/")}`;
}

function packageName(folder: string, own: OwnPackage): string {
  const words = basename(resolve(folder))
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  const name = words?.join("-").slice(0, 214);
  return name && name !== own.name ? name : "fleet";
}
