import { sh, Shell } from "../shell";
import { DEFAULT_POOL, diskPreamble, mountByLabel } from "./installer-disks";
import type { InstallerRecipe, ZfsLayout } from "./installer-recipe";
import { printLines, QUOTED_TEXT_IS_MEANT } from "./print-lines";

const DEFAULT_LAYOUT: ZfsLayout = { filesystem: "zfs" };

/** bsdinstall's script. Exactly one line starts with `#!`, since older installers split the file at every such line. */
export function installerconfig(recipe: InstallerRecipe): string {
  return `${preamble(recipe).toString()}\n\n${setupScript(recipe).toString()}\n`;
}

/** The files in /usr/freebsd-dist that a recipe installs. */
export function distributionFiles({ distributions = [] }: InstallerRecipe): string[] {
  return [...new Set(["kernel", "base", ...distributions].map((set) => `${set.replace(/\.txz$/, "")}.txz`))];
}

function preamble(recipe: InstallerRecipe): Shell {
  const { layout = DEFAULT_LAYOUT, eraseDisks = false, distributionSite, packages = [], postInstall } = recipe;
  const needsNetwork = distributionSite !== undefined || packages.length > 0 || postInstall !== undefined;
  return sh`
    # shellcheck shell=sh
    refuse() {
      echo "Nothing was installed. $1" | tee -a "$BSDINSTALL_LOG" >&2
      exit 1
    }

    ${diskPreamble(layout, eraseDisks)}
    export DISTRIBUTIONS=${distributionFiles(recipe).join(" ")}
    ${distributionSite !== undefined && sh`export BSDINSTALL_DISTSITE=${distributionSite}`}
    ${needsNetwork && startNetwork}
  `;
}

// A scripted installation starts no network. Whatever needs one fails later, with its own message.
const startNetwork = sh`
  for nic in $(ifconfig -l ether); do
    if dhclient "$nic"; then break; fi
  done
`;

function setupScript(recipe: InstallerRecipe): Shell {
  const { layout = DEFAULT_LAYOUT, hostname = "freebsd", sshKeys = [], packages = [], postInstall } = recipe;
  const reguid = layout.filesystem === "zfs" && sh` zpool_reguid=${layout.pool ?? DEFAULT_POOL}`;
  const steps = [
    sh`
      #!/bin/sh
      ${QUOTED_TEXT_IS_MEANT}
      set -eu
    `,
    mountByLabel,
    sh`
      sysrc hostname=${hostname} ifconfig_DEFAULT=DHCP sshd_enable=YES
      sysrc growfs_enable=YES growfs_swap_size=0${reguid}
    `,
    rootPassword(recipe),
    sshKeys.length > 0 && rootKeys(sshKeys),
    packages.length > 0 && sh`env ASSUME_ALWAYS_YES=yes pkg install -y ${packages}`,
    postInstall !== undefined && runScript(postInstall),
  ];
  return Shell.join(steps, "\n\n");
}

/** The base set leaves root with an empty password. */
function rootPassword({ rootPasswordHash }: InstallerRecipe): Shell {
  return rootPasswordHash ? sh`printf '%s\n' ${rootPasswordHash} | pw usermod root -H 0` : sh`pw usermod root -h -`;
}

function rootKeys(keys: readonly string[]): Shell {
  return sh`
    mkdir -p /root/.ssh
    chmod 700 /root/.ssh
    ${printLines(keys.join("\n"))} >>/root/.ssh/authorized_keys
    echo 'PermitRootLogin prohibit-password' >>/etc/ssh/sshd_config
  `;
}

function runScript(script: string): Shell {
  const text = script.replaceAll("\r\n", "\n");
  return sh`
    ${printLines(text.startsWith("#!") ? text : `#!/bin/sh -e\n${text}`)} >/tmp/post-install
    chmod 700 /tmp/post-install
    ASSUME_ALWAYS_YES=yes /tmp/post-install </dev/null
    rm /tmp/post-install
  `;
}
