import { join } from "node:path";
import { acceptsHooks, withBuildHooks } from "../../../templates/image/installer-hooks";
import { UserError } from "../../user-error";
import { readIsoFile } from "../media/iso-contents";
import { remasterIso } from "../media/remaster";
import type { MachineSpec } from "../qemu/arguments";
import { type MachineOptions, runMachine } from "../qemu/machine";
import type { Login } from "./ssh";

const INSTALLER_CONFIG = "/etc/installerconfig";

/** Has bsdinstall fill the machine's disk, from a copy of the ISO that also installs the build's key. */
export async function installFromIso(
  iso: { readonly path: string; readonly fileName: string },
  spec: MachineSpec,
  { folder, publicKey }: Login,
  options: MachineOptions,
): Promise<void> {
  const config = await readIsoFile(iso.path, INSTALLER_CONFIG, options);
  if (config === undefined) {
    throw new UserError(
      `${iso.fileName} has no ${INSTALLER_CONFIG}, so it would wait for keys. Use \`image iso\` first. ` +
        "It makes a copy that installs without asking: build from that.",
    );
  }
  if (!acceptsHooks(config)) {
    throw new UserError(`The setup script in ${iso.fileName}'s ${INSTALLER_CONFIG} must start with #!/bin/sh.`);
  }
  const installer = join(folder, "installer.iso");
  await remasterIso(iso.path, installer, { [INSTALLER_CONFIG]: withBuildHooks(config, publicKey) }, options);

  options.progress?.step(`Installing from ${iso.fileName}`);
  await runMachine({ ...spec, installer }, options, () => Promise.resolve());
}
