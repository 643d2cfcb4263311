import { step, type Step } from "../bootstrap/script";
import { sh, type Shell } from "../shell";

/** Goes with {@link gatewayStep}, before the change. */
export const saveGateways = sh`default_gateways >"$pending/gateways"`;

/**
 * A login from the guest's own subnet says nothing about its gateway, so a new one must answer ARP or neighbour
 * discovery, which no firewall stops.
 * @param functions defines `default_gateways`, which prints them one a line, and `is_neighbour`, which asks one
 */
export function gatewayStep(functions: Shell): Step {
  const body = sh`
    for gateway in $(default_gateways); do
      if grep -qxF "$gateway" "$pending/gateways"; then continue; fi
      tries=0
      until is_neighbour "$gateway"; do
        tries=$((tries + 1))
        [ "$tries" -lt 10 ] || fail "the gateway $gateway does not answer"
        sleep 1
      done
    done
  `;
  return step("gateway", body, functions);
}
