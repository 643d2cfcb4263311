import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { UserError } from "../user-error";
import { withScratchFolder } from "./atomic-output";
import { type BuildInputs, checkBuildInputs } from "./build-inputs";
import { type BuildImageOptions, buildSettings } from "./build-options";
import { isUrl, withoutSecrets } from "./download/url";
import type { VerifiedFile } from "./download/verified-file";
import { packOva } from "./ova/pack";
import { runProgram } from "./programs";
import { type ImageRecipe, recipeSchema } from "./recipe";
import { checkRecipe } from "./recipe-file";
import { type ImageRecord, recordPathOf } from "./record";
import { makeSealedDisk } from "./sealed-disk";
import { obtainSource } from "./source/source";
import { SYSTEMS } from "./systems";

/** What a build wrote. Paths are absolute. */
export interface BuiltImage {
  /** The path of the OVA, which `ImageTemplate` takes. */
  readonly ova: string;
  /** The path of the same disk as a VMDK. */
  readonly vmdk: string;
  /** The sealed disk, where `keepDisk` asked for it. */
  readonly disk?: string;
  /** The path of `<name>.ova.json`, which must stay beside the OVA. */
  readonly recordFile: string;
  /** What that file says. */
  readonly record: ImageRecord;
}

/**
 * Downloads and verifies an image, installs and seals it under QEMU, and packs it as an OVA for `ImageTemplate`.
 * An earlier build of the same name is replaced only once this one is complete.
 */
export async function buildImage(recipe: ImageRecipe, options: BuildImageOptions = {}): Promise<BuiltImage> {
  const job = { ...options, ...checkRecipe(options, buildSettings, "The build's options") };
  const inputs = await checkBuildInputs(checkRecipe(recipe, recipeSchema));
  const output = (extension: string): string => resolve(job.outputFolder, `${inputs.name}.${extension}`);
  const files = { ova: output("ova"), vmdk: output("vmdk"), recordFile: recordPathOf(output("ova")) };
  const kept = job.keepDisk ? output("qcow2") : undefined;
  // The record goes last: until it is replaced too, ImageTemplate refuses the new OVA.
  const targets = [...(kept ? [kept] : []), files.vmdk, files.ova, files.recordFile];
  targets.forEach((target) => refuseToReplace(target, inputs));

  return withScratchFolder(job.outputFolder, async (scratch) => {
    const source = await obtainSource(inputs.source, job);
    const { path: disk, sizeGiB, packages, patchLevel } = await makeSealedDisk(inputs, source.path, scratch, job);

    const drafts = join(scratch, "drafts");
    const draftOf = (target: string): string => join(drafts, basename(target));
    await mkdir(drafts);
    const { name } = inputs;
    const { os, osVersion } = inputs.source;
    const hardware = { ...inputs.hardware, diskGiB: sizeGiB };
    const artifacts = await packOva(disk, { name, cimOsId: SYSTEMS[os].cimOsId, hardware }, drafts, job);
    if (kept) await runProgram("qemu-img", ["convert", "-f", "qcow2", "-O", "qcow2", disk, draftOf(kept)], job);

    const origin = provenance(recipe, inputs, source);
    const record: ImageRecord = {
      format: 1,
      name,
      os,
      osVersion,
      patchLevel,
      ...artifacts,
      hardware,
      ...origin,
      packages,
    };
    await writeFile(draftOf(files.recordFile), `${JSON.stringify(record, undefined, 2)}\n`);

    job.signal?.throwIfAborted();
    for (const target of targets) await rename(draftOf(target), target);
    return { ...files, disk: kept, record };
  });
}

function refuseToReplace(target: string, { source }: BuildInputs): void {
  const [existing, own] = [target, source.locations[0] ?? ""].map(statIfAny);
  if (!existing) return;
  const isSource = existing.dev === own?.dev && existing.ino === own.ino;
  if (isSource || existing.isDirectory()) {
    throw new UserError(`${target} is ${isSource ? "the source" : "a folder"}. Choose another --name or --out.`);
  }
}

function statIfAny(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function provenance(
  recipe: ImageRecipe,
  inputs: BuildInputs,
  file: VerifiedFile,
): Pick<ImageRecord, "source" | "recipe"> {
  const portable = (location: string): string => (isUrl(location) ? withoutSecrets(location) : basename(location));
  const { location, digest, verifiedBy, signer } = file;
  return {
    source: { location: portable(location), digest, verifiedBy, signer },
    recipe: {
      source: portable(recipe.source),
      sealed: inputs.kind === "sealed disk",
      packages: inputs.packages,
      scripts: inputs.scripts.map(({ name, text }) => ({
        name,
        digest: `sha256:${createHash("sha256").update(text).digest("hex")}`,
      })),
    },
  };
}
