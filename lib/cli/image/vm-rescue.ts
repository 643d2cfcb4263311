import { administrators } from "../../../templates/accounts";
import type { HostInterface } from "../../../templates/host";
import type { RescueRecipe } from "../../../templates/media/rescue";
import type { InspectedVm } from "../../fleet/inspection";
import { LONGEST_HOSTNAME } from "../../image/media/recipe-fields";
import { isDerivedMac, parseMac } from "../../inventory/mac";
import { describeVm } from "../../inventory/problem";
import { UserError } from "../../user-error";

/** The rescue of a VM as its fleet settled it. `macs` correct the MACs of its interfaces, by name. */
export function rescueOf(vm: InspectedVm, macs: ReadonlyMap<string, string>): RescueRecipe {
  // An adopted VM has none: the fleet never set it up.
  const { guest } = vm;
  const host = guest ?? vm.host;
  checkMacs(vm, macs);
  const withMac = (nic: HostInterface): HostInterface => ({
    ...nic,
    mac: parseMac(macs.get(nic.name) ?? "") ?? nic.mac,
  });
  return {
    host: { instanceId: host.instanceId, name: host.name, os: host.os, interfaces: host.interfaces.map(withMac) },
    ...(guest && {
      hostname: guest.fqdn.length > LONGEST_HOSTNAME ? guest.hostname : guest.fqdn,
      nameservers: guest.settings.nameservers,
      // In mfsBSD everyone is root, so a user who may not become root gets no way in.
      sshKeys: administrators(guest.settings).flatMap(({ sshKeys = [] }) => sshKeys),
    }),
  };
}

function checkMacs({ spec, origin }: InspectedVm, macs: ReadonlyMap<string, string>): void {
  const names = spec.interfaces.map(({ name }) => name);
  const unknown = spec.interfaces.filter(({ id, name, mac }) => isDerivedMac(mac, id) && !macs.has(name));
  const problems = [
    ...[...macs.keys()]
      .filter((name) => !names.includes(name))
      .map((name) => `has no interface "${name}". It has ${names.join(", ")}.`),
    ...[...macs].filter(([, mac]) => !parseMac(mac)).map(([name, mac]) => `${name}: "${mac}" is no MAC address.`),
    // Whether adopted or taken from a loop, it keeps the MACs that vCenter gave it.
    ...(origin ? unknown : []).map(
      ({ name }) =>
        `was not built by this fleet, so only vCenter knows the MAC of ${name}. Give it with --mac ${name}=<MAC>.`,
    ),
  ];
  if (problems.length > 0) throw new UserError([describeVm(spec), ...problems].join("\n  "));
}
