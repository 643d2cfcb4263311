import type { PackageManager } from "../bootstrap/packages";
import type { CloudConfig } from "../guest";
import type { Shell } from "../shell";

/** All that sets one family of Linux distributions apart. */
export interface Distribution {
  readonly packageManager: PackageManager;
  /** The systemd unit, without `.service`. */
  readonly sshdUnit: string;
  /** Whether cloud-init translates the network for NetworkManager, instead of handing it to netplan as it is. */
  readonly usesNetworkManager: boolean;
  /** What cloud-init's `ntp` module must be told besides the servers. */
  readonly ntp?: CloudConfig;
  /** Lets sshd bind a port other than 22, and lets others reach it. */
  openPort?(port: number): Shell;
  /** cloud-init's modules for these two fail or are absent on images that lack the packages. */
  setKeyboard(layout: string): Shell;
  setLocale(locale: string): Shell;
}

/** As `locale -a` lists it: `en_US.UTF-8` is `en_US.utf8`. */
export function listedLocale(locale: string): string {
  return locale.replace(/\.[^@]+/, (charset) => charset.toLowerCase().replaceAll("-", ""));
}
