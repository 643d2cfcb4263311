import { type Shell, sh } from "../shell";

/** The scripts that turn one kind of OS into a template, in the order in which they run. */
export interface GuestSteps {
  /** NoCloud user data that lets the build's key log in as root, and does nothing else. */
  seed(publicKey: string): string;
  /** Returns once the first boot is over. */
  readonly awaitBoot: Shell;
  /** Brings a base system that is no package like the others up to date. */
  readonly patchBase?: Shell;
  /** Prints the version of that base system, with its patch level. */
  readonly patchLevel?: Shell;
  /** Installs cloud-init, open-vm-tools and these packages. */
  install(packages: readonly string[]): Shell;
  /** Mends cloud-init where its datasource would fail on this OS, or fails itself. */
  readonly checkDatasource?: Shell;
  /** Prints each installed package's name and version, with a tab between them. */
  readonly listPackages: Shell;
  /** Enables the services, pins the datasource, and removes all that clones must not share. */
  readonly seal: Shell;
  /** One line. It must not write back what the seal removed. */
  readonly powerOff: Shell;
}

/** The comment of the build's key, and of every line that the seal takes out again. */
export const BUILD_TAG = "netbox-vsphere-build";

/** Makes cloud-init read guestinfo and probe nothing else. */
export function pinDatasource(configFolder: string): Shell {
  // The last file by name wins, and ds-identify can read a list only from one line.
  return sh`
    mkdir -p ${configFolder}
    echo 'datasource_list: [ VMware, None ]' >${`${configFolder}/zz-netbox-vsphere.cfg`}
  `;
}

/** Deletes the lines that match a regular expression, and the file if that leaves it empty. */
export function dropLines(path: string, pattern: string): Shell {
  // `sed -i` is spelled differently on FreeBSD and Linux.
  return sh`
    if [ -f ${path} ]; then
      kept=$(sed -E ${`/${pattern}/d`} ${path})
      if [ -n "$kept" ]; then printf '%s\n' "$kept" >${path}; else rm ${path}; fi
    fi
  `;
}

/** Empties the logs but keeps the files, since some daemons will not create theirs. */
export const emptyLogs = sh`
  find /var/log -type f \( -name '*.[0-9]' -o -name '*.gz' -o -name '*.bz2' \) -exec rm -f {} +
  find /var/log -type f -exec truncate -s 0 {} +
`;
