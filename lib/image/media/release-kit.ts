import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { makeConf, releaseConf, repositoryFiles, sourceRecord, srcConf } from "../../../templates/media/release-conf";
import { releaseDriver } from "../../../templates/media/release-driver";
import { imageConf } from "../../../templates/media/release-image-conf";
import type { ReleaseBuild, ReleaseRecipe } from "../../../templates/media/release-recipe";
import { UserError } from "../../user-error";
import { cannotRead } from "../download/location";
import { checkRecipe } from "../recipe-file";
import { decodeText } from "../text-file";
import { releaseSchema } from "./release-schema";
import { writeFolder } from "./write-folder";

/** Where to write the files with which a FreeBSD host builds an image from source. */
export interface ReleaseKitOptions {
  /** The folder to write, which must be new or empty. */
  readonly output: string;
  /**
   * What the recipe's paths are relative to.
   * @default - the working directory
   */
  readonly baseFolder?: string;
}

/** Writes a folder whose `build.sh`, run on a FreeBSD host, builds the recipe's disk with release(7). */
export async function writeReleaseKit(recipe: ReleaseRecipe, options: ReleaseKitOptions): Promise<void> {
  const checked = checkRecipe(recipe, releaseSchema);
  const inputs = await readInputs(checked, options.baseFolder ?? ".");
  const build = withDefaults(checked, inputs);
  const repository = Object.entries(build.packageRepository ? repositoryFiles(build.packageRepository) : {});
  await writeFolder(options.output, {
    "build.sh": releaseDriver(build),
    "release.conf": releaseConf(build),
    "vsphere.conf": imageConf(build),
    "make.conf": makeConf(build),
    "src.conf": srcConf(build),
    "image-source": sourceRecord(build),
    ...Object.fromEntries(repository.map(([name, text]) => [`repository/${name}`, text])),
    ...inputs,
  });
}

async function readInputs(recipe: ReleaseRecipe, baseFolder: string): Promise<Record<string, Buffer>> {
  const read = (path: string): Promise<Buffer> => {
    const file = resolve(baseFolder, path);
    return readFile(file).catch(cannotRead(file));
  };
  const inputs: Record<string, Buffer> = {};
  const { kernelConfig, patches = [] } = recipe;
  if (kernelConfig !== undefined) {
    const text = decodeText(await read(kernelConfig), kernelConfig);
    if (!/^\s*(?:include|ident)\s/m.test(text)) {
      throw new UserError(`${kernelConfig} is no kernel configuration. Start it with "include GENERIC".`);
    }
    inputs[`kernel/${basename(kernelConfig)}`] = Buffer.from(text);
  }
  for (const [index, path] of patches.entries()) {
    // But for a byte-order mark, patches stay as they are: what they change need not be UTF-8 or have Unix line ends.
    const patch = (await read(path)).toString("latin1").replace(/^\xef\xbb\xbf/, "");
    if (!/^(?:diff --git |\+\+\+ )/m.test(patch)) {
      throw new UserError(`${path} is not a unified diff, or is saved as UTF-16. Write it with \`git diff --output\`.`);
    }
    inputs[`patches/${String(index + 1).padStart(3, "0")}-${basename(path).replace(/[^\w.-]/g, "_")}`] = Buffer.from(
      patch,
      "latin1",
    );
  }
  return inputs;
}

function withDefaults(recipe: ReleaseRecipe, inputs: Record<string, Buffer>): ReleaseBuild {
  const { commit, filesystem = "zfs", kernelConfig, packageRepository } = recipe;
  const digest = (content: Buffer): string => `sha256:${createHash("sha256").update(content).digest("hex")}`;
  return {
    commit,
    filesystem,
    packageRepository,
    repository: recipe.repository ?? "https://git.FreeBSD.org/src.git",
    name: recipe.name ?? `freebsd-${commit.slice(0, 12)}-${filesystem}`,
    size: recipe.size ?? "8G",
    swap: recipe.swap ?? "1G",
    kernel: kernelConfig && basename(kernelConfig),
    inputs: Object.fromEntries(Object.entries(inputs).map(([path, content]) => [path, digest(content)])),
    srcConf: recipe.srcConf ?? {},
    makeConf: recipe.makeConf ?? {},
    packages: recipe.packages ?? [],
    services: recipe.services ?? [],
    reproducible: recipe.reproducible ?? false,
    workFolder: recipe.workFolder ?? "/scratch/netbox-vsphere",
  };
}
