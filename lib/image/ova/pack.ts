import { createWriteStream } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { ovfDescriptor } from "../../../templates/image/ovf";
import { digestOf, hexOf } from "../download/digest";
import type { ImageJobOptions } from "../progress";
import type { ImageArtifact, ImageHardware } from "../record";
import { archiveOf } from "./archive";
import { writeVmdk } from "./vmdk";

export interface Appliance {
  readonly name: string;
  readonly cimOsId: number;
  readonly hardware: ImageHardware;
}

/** Writes `<name>.vmdk` and `<name>.ova` in `folder`. The same disk always gives the same bytes. */
export async function packOva(
  disk: string,
  { name, cimOsId, hardware }: Appliance,
  folder: string,
  options: ImageJobOptions,
): Promise<{ readonly vmdk: ImageArtifact; readonly ova: ImageArtifact }> {
  const path = (extension: string): string => join(folder, `${name}.${extension}`);
  const describe = async (file: string): Promise<ImageArtifact> => ({
    file: basename(file),
    bytes: (await stat(file)).size,
    digest: await digestOf(file, "sha256", options.signal),
  });

  options.progress?.step(`Writing ${name}.vmdk`);
  await writeVmdk(disk, path("vmdk"), options);
  const vmdk = await describe(path("vmdk"));

  options.progress?.step(`Writing ${name}.ova`);
  const diskFile = { name: vmdk.file, bytes: vmdk.bytes };
  await writeFile(path("ovf"), await ovfDescriptor({ name, cimOsId, ...hardware, diskFile }));
  const members = [await describe(path("ovf")), vmdk];
  await writeFile(path("mf"), members.map(({ file, digest }) => `SHA256(${file})= ${hexOf(digest)}\n`).join(""));
  const archive = archiveOf([path("ovf"), path("mf"), path("vmdk")]);
  await pipeline(archive, createWriteStream(path("ova")), { signal: options.signal });
  return { vmdk, ova: await describe(path("ova")) };
}
