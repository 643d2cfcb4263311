import { createHash } from "node:crypto";
import { dataDisksOf } from "../../templates/data-disks";
import type { Host, InterfaceAddressing } from "../../templates/host";
import { perSettings } from "../../templates/per-settings";
import type { GuestSettings } from "../../templates/settings";
import { adapterNumber } from "../device-labels";
import { joinNetworkDigests } from "../fingerprint-parts";
import { isMapping } from "./settings/merge";

// State holds these digests: a change to what goes into them would make every existing guest look out of date.

const DEFAULT_MTU = 1500;

/** Digests of a guest's inputs, which owe nothing to the library's defaults or templates. */
export function fingerprint(name: string, host: Host, settings: GuestSettings): string {
  const always = `name=${digest(name)} network=${networkDigests(host)} settings=${settingsDigest(settings).value}`;
  // Apart from the settings, so that those for a disk which a VM lacks do not make its guest stale.
  const disks = dataDisksOf({ disks: host.disks, settings }).map((disk) => {
    const { address, sizeGiB, mount, fileSystem, owner, options = [] } = disk;
    return [address, sizeGiB, mount, fileSystem, owner, options];
  });
  return disks.length > 0 ? `${always} disks=${digest(disks)}` : always;
}

function networkDigests({ interfaces }: Host): string {
  const describe = (nics: Host["interfaces"], link: typeof addressing): unknown[] =>
    nics.map((nic) => [nic.mac, link(nic), (nic.vlans ?? []).map((vlan) => [vlan.vid, link(vlan)])]);
  const byMac = interfaces.toSorted((a, b) => (a.mac < b.mac ? -1 : 1));
  return joinNetworkDigests({
    named: digest(describe(interfaces, addressing)),
    unnamed: digest(describe(byMac, (link) => addressing(asConfigured(link)))),
    isRenamed: interfaces.some(({ name }) => adapterNumber(name)),
  });
}

/** Without its name, and without what a sync tool reads back from a guest that was never told it. */
function asConfigured(link: InterfaceAddressing): InterfaceAddressing {
  const addresses = link.addresses?.filter((address) => !/^(169\.254\.|fe80::.*ff:fe)/.test(address));
  return { ...link, name: "", mtu: link.mtu ?? DEFAULT_MTU, addresses };
}

function addressing(link: InterfaceAddressing): unknown[] {
  const { name, mtu, addresses = [], dhcp4, dhcp6, slaac, gateway4, gateway6, routes = [] } = link;
  const sortedRoutes = routes.map(({ to, via }) => `${to} ${via}`).sort();
  return [name, mtu, addresses, Boolean(dhcp4), Boolean(dhcp6), Boolean(slaac), gateway4, gateway6, sortedRoutes];
}

/** Secrets are left out, so that nobody can test guesses against the digest. A new password shows by its new salt. */
const settingsDigest = perSettings((settings) => ({
  value: digest(
    sortKeys({
      ...settings,
      disks: undefined,
      users: settings.users?.map((user) => ({
        ...user,
        passwordHash: user.passwordHash?.replace(/[^$]{31}[^$]*$/, saltOf),
      })),
      packageProxy: settings.packageProxy?.replace(/\/\/.*@/, "//"),
    }),
  ),
}));

/** Of the last field of a hash: bcrypt keeps its salt there, the others none. */
function saltOf(field: string): string {
  return field.length === 53 ? field.slice(0, 22) : "";
}

function sortKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sortKeys);
  if (!isMapping(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, sortKeys(value[key])]),
  );
}

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 10);
}
