import type { Guest } from "../guest";
import type { GuestSettings } from "../settings";
import { sh, Shell } from "../shell";
import { configLines, listenAddresses, sshdPolicy } from "../sshd-config";
import { once, step, type Step } from "./script";

/** How one OS runs sshd. */
export interface SshdService {
  /** Leaves sshd enabled, with its host keys, and free to bind its port. */
  readonly prepare: Shell;
  /** One command, which fails if sshd does not come up. */
  readonly restart: Shell;
}

/**
 * Puts the policy at the top of the template's sshd_config, where it wins over every later line and included file.
 * The arguments of `install_sshd_config` come first, and so outrank the policy.
 * The keywords that add up instead of being overridden are commented out below it, where we set them too.
 */
export function sshdStep(settings: GuestSettings, { prepare, restart }: SshdService): Step {
  const { sshd = {} } = settings;
  const policy = sshdPolicy(sshd);
  const functions = sh`
    restart_sshd() {
      ${restart}
    }
    install_sshd_config() {
      config=/etc/ssh/sshd_config
      printf '%s\n' '# BEGIN bootstrap' "$@" \
        ${policy} \
        '# END bootstrap' >"$work/sshd"
      sed '/^# BEGIN bootstrap$/,/^# END bootstrap$/d' "$config" >"$work/rest"
      awk '{ key = tolower($1); sub("=.*", "", key) }
        NR == FNR { ours[key]; print; next }
        key == "match" { matching = 1 }
        !matching && key in ours && key ~ /^(port|listenaddress|allowusers|allowgroups|subsystem)$/ { printf "#" }
        { print }' "$work/sshd" "$work/rest" >"$work/new"
      if cmp -s "$work/new" "$config"; then return; fi
      sshd -t -f "$work/new" || fail 'sshd rejects the new configuration and keeps the old'
      cp "$config" "$work/old"
      cat "$work/new" >"$config"
      if restart_sshd; then return; fi
      cat "$work/old" >"$config"
      restart_sshd
      fail 'sshd did not start with the new configuration and is back on the old'
    }
  `;
  const install = step("sshd", Shell.join([prepare, sh`install_sshd_config ${socketLines(settings)}`]), functions);
  // On a second run this step would undo the next.
  return hasExtras(settings) ? once(install) : install;
}

/**
 * Adds what can fail on a sound template: `ListenAddress`, which needs the network, and the user's own keywords.
 * If it does, sshd still runs with the policy.
 */
export function sshdExtrasStep(guest: Guest): Step | undefined {
  if (!hasExtras(guest.settings)) return undefined;
  const lines = linesAbovePolicy(guest);
  const needsNetwork = lines.some((line) => line.startsWith("ListenAddress "));
  const body = sh`
    ${needsNetwork && sh`case $failed in *network*) fail 'no ListenAddress without the network' ;; esac`}
    install_sshd_config ${lines}
  `;
  return step("sshd_options", body);
}

/** All the arguments of `install_sshd_config`. */
export function linesAbovePolicy(guest: Guest): string[] {
  const { listenOn = [], addressFamily, options = {} } = guest.settings.sshd ?? {};
  const addresses = new Set(listenOn.flatMap((entry) => listenAddresses(guest, entry, addressFamily)));
  const listening = [...addresses].map((address) => `ListenAddress ${address}`);
  return [...socketLines(guest.settings), ...configLines(options), ...listening];
}

/** Older releases want these before any `ListenAddress`. */
function socketLines({ sshd = {} }: GuestSettings): string[] {
  return configLines({ Port: sshd.port ?? 22, AddressFamily: sshd.addressFamily ?? "any" });
}

function hasExtras({ sshd = {} }: GuestSettings): boolean {
  return Boolean(sshd.listenOn?.length) || Object.keys(sshd.options ?? {}).length > 0;
}
