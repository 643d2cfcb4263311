import type { GuestSettings } from "../settings";
import { sh, type Shell } from "../shell";
import { step, type Step } from "./script";

/** The commands of one OS's package manager, none of which asks a question. */
export interface PackageManager {
  /** Sets up the environment of the others. */
  readonly prepare?: Shell;
  readonly refresh: Shell;
  /** Takes names after it. */
  readonly install: Shell;
  readonly upgrade: Shell;
  /** Makes the package manager use a proxy from now on. */
  useProxy(url: string): Shell;
}

export function proxyStep({ packageProxy }: GuestSettings, manager: PackageManager): Step | undefined {
  return packageProxy ? step("proxy", manager.useProxy(packageProxy)) : undefined;
}

/** One unknown name makes a package manager install nothing, so the names are then tried one by one. */
export function packagesStep({ packages }: GuestSettings, manager: PackageManager): Step | undefined {
  if (!packages?.length) return undefined;
  const body = sh`
    ${manager.prepare}
    set -- ${packages}
    retry ${manager.refresh}
    if retry ${manager.install} "$@"; then return; fi
    missing=''
    for package; do ${manager.install} "$package" || missing="$missing $package"; done
    [ -z "$missing" ] || fail "could not install:$missing"
  `;
  return step("packages", body);
}

export function upgradeAll({ prepare, refresh, upgrade }: PackageManager): Shell {
  return sh`
    ${prepare}
    retry ${refresh}
    ${upgrade}
  `;
}
