import { z } from "zod";
import type { Host } from "../../../templates/host";
import { linksOf } from "../../../templates/links";
import {
  MFSROOT_LOADER_CONF,
  RESCUE_SCRIPT_PATH,
  rescueLoaderConf,
  type RescueRecipe,
  rescueScript,
  withoutMfsbsdSettings,
} from "../../../templates/media/rescue";
import { UserError } from "../../user-error";
import type { DownloadOptions } from "../download/verified-file";
import { requirePrograms } from "../programs";
import { checkRecipe } from "../recipe-file";
import { obtainSource } from "../source/source";
import { readIsoFile } from "./iso-contents";
import { type IsoSource, locateFile } from "./iso-source";
import { hostname, passwordHash, sshKey } from "./recipe-fields";
import { REMASTER_PROGRAMS, remasterIso } from "./remaster";
import { type RescueMedia, withRootPassword } from "./rescue-password";
import { sha512Crypt } from "./sha512-crypt";
import { readVolume } from "./volume";
import { writeFolder } from "./write-folder";

const DEFAULT_PASSWORD = "mfsroot";

const rescueSchema: z.ZodType<RescueRecipe> = z.strictObject({
  host: z
    .custom<Host>((value) => Array.isArray((value as Partial<Host> | undefined)?.interfaces), "must be a VM's Host")
    .refine(isReachable, "has no address, DHCP or SLAAC, so nothing could reach it. Assign it an address in NetBox."),
  hostname: hostname.optional(),
  nameservers: z.array(z.union([z.ipv4(), z.ipv6()], "must be an IP address")).optional(),
  sshKeys: z.array(sshKey).optional(),
  rootPasswordHash: passwordHash
    .refine((hash) => sha512Crypt(DEFAULT_PASSWORD, hash) !== hash, {
      error: "is mfsBSD's default password. Choose another.",
      when: ({ issues }) => issues.length === 0,
    })
    .optional(),
});

function isReachable(host: Host): boolean {
  return linksOf(host).some(({ addresses = [], dhcp4, slaac }) => addresses.length > 0 || dhcp4 || slaac);
}

/** Where to write the files for mfsBSD's `conf` folder. */
export interface RescueConfigOptions {
  /** The folder to write, which must be new or empty. */
  readonly output: string;
}

/** Writes the files that go into `conf/` of mfsBSD's source, for a build of your own. */
export async function writeRescueConfig(recipe: RescueRecipe, { output }: RescueConfigOptions): Promise<RescueMedia> {
  const checked = check(recipe);
  return withRootPassword(checked.rootPasswordHash, output, (hash) =>
    writeFolder(output, {
      "loader.conf": rescueLoaderConf(MFSROOT_LOADER_CONF, checked, hash),
      "interfaces.conf": rescueScript(checked),
    }),
  );
}

/** Which mfsBSD ISO to start from, and where to write the copy for one VM. */
export interface RescueIsoOptions extends IsoSource, DownloadOptions {
  /** Path of the ISO to write. */
  readonly output: string;
}

/** Remasters mfsBSD's standard or special edition into an ISO that comes up at a VM's addresses. */
export async function buildRescueIso(recipe: RescueRecipe, options: RescueIsoOptions): Promise<RescueMedia> {
  const checked = check(recipe);
  requirePrograms(REMASTER_PROGRAMS);
  const { path, location } = await obtainSource(locateFile(options), options);
  const { label } = await readVolume(path);
  const loaderConf = (await readIsoFile(path, "/boot/loader.conf", options)) ?? "";
  const overrides = await readIsoFile(path, "/boot/loader.conf.local", options);
  if (!loaderConf.includes("mfs_root"))
    throw new UserError(
      `${location} is not an mfsBSD ISO. ` +
        "Give --iso mfsBSD's standard or special edition, not FreeBSD's installer.",
    );
  if (!loaderConf.includes("mfsbsd.")) {
    throw new UserError(
      `${location} looks like mfsBSD's mini edition, which ignores its settings and would keep the default password. ` +
        "Use the standard or the special edition.",
    );
  }
  return withRootPassword(checked.rootPasswordHash, options.output, (hash) => {
    const files = {
      "/boot/loader.conf": rescueLoaderConf(loaderConf, checked, hash, label),
      ...(overrides && { "/boot/loader.conf.local": withoutMfsbsdSettings(overrides) }),
      [RESCUE_SCRIPT_PATH]: rescueScript(checked),
    };
    return remasterIso(path, options.output, files, options);
  });
}

function check(recipe: RescueRecipe): RescueRecipe {
  return checkRecipe(recipe, rescueSchema, `Rescue of ${recipe.host?.name ?? "a VM"}`);
}
