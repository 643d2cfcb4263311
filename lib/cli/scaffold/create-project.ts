import { lstatSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ownPackage, type OwnPackage } from "../../own-package";
import { UserError } from "../../user-error";
import { ownTarball } from "./own-tarball";
import { dependencyFor, projectFiles } from "./project-files";

/** A new repository often has one already, and the project works without ours. */
const DISPENSABLE = "README.md";

export interface CreateProjectOptions {
  /** Where npm is to get this library. @default - a copy of this one, in the project's vendor folder */
  readonly package?: string;
}

/** Writes a project, and gives the paths of its files. It overwrites nothing: where it would, it writes nothing. */
export async function createProject(
  folder: string,
  { package: spec }: CreateProjectOptions = {},
  own: OwnPackage = ownPackage(),
): Promise<string[]> {
  if (folder === "") throw new UserError("The folder's name is empty. Give one, or . for this folder.");
  const isTaken = (path: string): boolean => lstatSync(join(folder, path), { throwIfNoEntry: false }) !== undefined;
  const vendored = `vendor/${own.name}-${own.version}.tgz`;
  const dependency = spec === undefined ? `file:${vendored}` : dependencyFor(spec, folder, own);
  const texts = Object.entries(projectFiles(folder, own, dependency));
  const files = new Map<string, string | Buffer>(texts.filter(([path]) => path !== DISPENSABLE || !isTaken(path)));

  const taken = [...files.keys(), ...(spec === undefined ? [vendored] : [])].filter(isTaken);
  if (taken.length > 0) {
    throw new UserError(`${folder} already has ${taken.join(", ")}, so nothing was written. Choose a new folder.`);
  }
  if (spec === undefined) files.set(vendored, await ownTarball(own));
  return writeAll(folder, files);
}

function writeAll(folder: string, files: ReadonlyMap<string, string | Buffer>): string[] {
  const written: string[] = [];
  try {
    for (const [name, content] of files) {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: "wx" });
      written.push(path);
    }
    return written;
  } catch (error) {
    // Half a project would stand in the way of the next try.
    for (const path of written) rmSync(path, { force: true });
    throw error;
  }
}
