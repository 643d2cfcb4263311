import type { InstallerRecipe } from "../../../templates/media/installer-recipe";
import { distributionFiles, installerconfig } from "../../../templates/media/installerconfig";
import { UserError } from "../../user-error";
import { digestOf } from "../download/digest";
import type { DownloadOptions } from "../download/verified-file";
import { requirePrograms } from "../programs";
import { checkRecipe } from "../recipe-file";
import { obtainSource } from "../source/source";
import { installerSchema } from "./installer-schema";
import { listIso } from "./iso-contents";
import { type InstallerSource, locateInstaller } from "./iso-source";
import { REMASTER_PROGRAMS, remasterIso } from "./remaster";
import { readVolume } from "./volume";

/** Which FreeBSD ISO to start from, and where to write the unattended copy. */
export interface InstallerIsoOptions extends InstallerSource, DownloadOptions {
  /** Path of the ISO to write. */
  readonly output: string;
}

/** An ISO that installs FreeBSD without asking. */
export interface InstallerIso {
  /** Where it was written, which `image build` takes as its source. */
  readonly path: string;
  /** `sha256:<hex>`, which `image build` takes as its checksum. */
  readonly digest: string;
}

/** The text of /etc/installerconfig, for media of your own or for `bsdinstall script`. */
export function renderInstallerConfig(recipe: InstallerRecipe): string {
  return installerconfig(checkRecipe(recipe, installerSchema));
}

/** Remasters a FreeBSD ISO into one that installs the recipe unattended. */
export async function buildInstallerIso(recipe: InstallerRecipe, options: InstallerIsoOptions): Promise<InstallerIso> {
  const script = renderInstallerConfig(recipe);
  requirePrograms(REMASTER_PROGRAMS);
  const { path, location } = await obtainSource(locateInstaller(options), options);
  // Says more clearly than bsdtar would that a file is no ISO.
  await readVolume(path);
  checkContents(await listIso(path, options), location, recipe);
  await remasterIso(path, options.output, { "/etc/installerconfig": script }, options);
  return { path: options.output, digest: await digestOf(options.output) };
}

function checkContents(paths: ReadonlySet<string>, location: string, recipe: InstallerRecipe): void {
  if (!paths.has("/usr/sbin/bsdinstall")) {
    throw new UserError(`${location} has no bsdinstall. Use FreeBSD's disc1, dvd1 or bootonly ISO.`);
  }
  const missing = distributionFiles(recipe).filter((file) => !paths.has(`/usr/freebsd-dist/${file}`));
  if (missing.length > 0 && recipe.distributionSite === undefined) {
    throw new UserError(
      `${location} lacks ${missing.join(", ")}. Check the recipe's distributions, use the dvd1 ISO, ` +
        "or set distributionSite to have the installer fetch what is missing.",
    );
  }
}
