import { step } from "../bootstrap/script";
import { linesAbovePolicy, sshdStep, type SshdService } from "../bootstrap/sshd";
import type { Guest } from "../guest";
import { sh } from "../shell";
import { sshdPolicy } from "../sshd-config";
import type { Topic } from "./topic";

const CONFIG = "/etc/ssh/sshd_config";

/** Belongs after the network, whose addresses sshd may listen on. */
export function sshdTopic(guest: Guest, service: SshdService): Topic {
  const { functions } = sshdStep(guest.settings, service);
  const lines = linesAbovePolicy(guest);
  const survey = sh`
    sed -n '/^# BEGIN bootstrap$/,/^# END bootstrap$/p' ${CONFIG} | grep -v '^#' >"$work/has" || true
    printf '%s\n' ${lines} ${sshdPolicy(guest.settings.sshd ?? {})} >"$work/wants"
    compare "$work/has" "$work/wants"
  `;
  const change = sh`
    ${service.prepare}
    install_sshd_config ${lines}
  `;
  const undo = sh`
    restore sshd ${CONFIG}
    restart_sshd
  `;
  return {
    name: "sshd",
    survey: step("sshd", survey),
    save: step("sshd", sh`save sshd ${CONFIG}`),
    change: [step("sshd", change, functions)],
    undo: step("sshd", undo, functions),
  };
}
