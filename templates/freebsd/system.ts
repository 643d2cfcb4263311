import { step, type Step } from "../bootstrap/script";
import type { Guest } from "../guest";
import type { GuestSettings } from "../settings";
import { sh } from "../shell";

export function hostnameStep({ fqdn }: Guest): Step {
  const body = sh`
    sysrc hostname=${fqdn}
    hostname ${fqdn}
  `;
  return step("hostname", body);
}

/** cloud-init skips its keyboard module on FreeBSD. */
export function keyboardStep({ keyboard }: GuestSettings): Step | undefined {
  if (!keyboard) return undefined;
  const keymap = keyboard === "gb" ? "uk" : keyboard;
  const body = sh`
    if [ -e /dev/ttyv0 ]; then kbdcontrol -l ${keymap} </dev/ttyv0; fi
    sysrc keymap=${keymap}
  `;
  return step("keyboard", body);
}
