import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { UserError } from "../user-error";
import { cannotRead } from "./download/location";
import { REMASTER_PROGRAMS } from "./media/remaster";
import { type Program, requirePrograms } from "./programs";
import type { NamedScript } from "./provision/provision";
import { findUefiFirmware, type UefiFirmware } from "./qemu/host";
import type { ImageRecipe, ImageScript } from "./recipe";
import type { ImageHardware } from "./record";
import { resolveSource, type Source } from "./source/source";
import { isCompressed } from "./source/working-disk";
import { SYSTEMS } from "./systems";
import { decodeText } from "./text-file";

/** A recipe with its defaults filled in and its scripts read, on a machine that has all it needs. */
export interface BuildInputs {
  readonly name: string;
  readonly kind: "cloud image" | "installer" | "sealed disk";
  readonly source: Source;
  readonly packages: readonly string[];
  readonly scripts: readonly NamedScript[];
  readonly patchBase?: boolean;
  readonly diskGiB?: number;
  readonly hardware: Omit<ImageHardware, "diskGiB">;
  readonly uefi?: UefiFirmware;
}

const TO_BOOT = ["qemu-img", "qemu-system-x86_64", "ssh", "ssh-keygen"] as const;
const PROGRAMS: Readonly<Record<BuildInputs["kind"], readonly Program[]>> = {
  "cloud image": [...TO_BOOT, "xorriso"],
  installer: [...TO_BOOT, ...REMASTER_PROGRAMS],
  "sealed disk": ["qemu-img"],
};

/** Finds every problem that can be found before anything is downloaded. */
export async function checkBuildInputs(recipe: ImageRecipe): Promise<BuildInputs> {
  const source = resolveSource(recipe);
  const { name = source.name, packages = [], diskGiB, firmware = "bios", hardwareVersion = 19 } = recipe;
  const kind = kindOf(recipe, source);
  const scripts = await Promise.all((recipe.scripts ?? []).map(readScript));
  requirePrograms([
    ...PROGRAMS[kind],
    ...(source.signature ? (["gpg"] as const) : []),
    ...(isCompressed(source.fileName) ? (["xz"] as const) : []),
  ]);
  const uefi = firmware === "efi" && kind !== "sealed disk" ? findUefiFirmware() : undefined;
  const guestId = recipe.guestId ?? SYSTEMS[source.os].guestId;
  const hardware = { guestId, firmware, scsiType: "pvscsi", hardwareVersion } as const;
  return { name, kind, source, packages, scripts, patchBase: recipe.patchBase, diskGiB, hardware, uefi };
}

function kindOf({ sealed, packages, scripts }: ImageRecipe, source: Source): BuildInputs["kind"] {
  const { fileName, os, osVersion, isOfficial } = source;
  const isIso = /\.iso(\.xz)?$/i.test(fileName);
  if (sealed) {
    if (isIso || isOfficial) throw new UserError(`${fileName} is no finished template. Leave out --sealed.`);
    if (packages?.length || scripts?.length) {
      throw new UserError("A sealed disk is not booted, so it can take no packages or scripts. Leave them out.");
    }
    return "sealed disk";
  }
  if (isIso && os !== "freebsd")
    throw new UserError(`Only FreeBSD is installed from an ISO. Use a cloud image of ${os}.`);
  if (!isIso && os === "freebsd" && !osVersion) {
    throw new UserError(`Say which FreeBSD ${fileName} holds, as in --os-version 14.5: it decides how to log in.`);
  }
  return isIso ? "installer" : "cloud image";
}

async function readScript(script: ImageScript, index: number): Promise<NamedScript> {
  if ("text" in script) return { name: `script ${index + 1}`, text: script.text };
  const bytes = await readFile(script.file).catch(cannotRead(script.file));
  return { name: basename(script.file), text: decodeText(bytes, script.file) };
}
