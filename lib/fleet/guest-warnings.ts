import type { GuestDefaults } from "../guest";
import { isMapping } from "../guest/settings/merge";
import type { Blueprint } from "./blueprint";

/** Each of these lets whoever sets it run something as root. */
const GIVES_ROOT = ["users", "files", "commands", "scripts", "cloudConfig"];

/** What may be a slip in the guest settings. */
export function guestWarnings(blueprints: readonly Blueprint[], defaults: GuestDefaults = {}): string[] {
  return [...(defaults.allowFromNetBox ? [] : rootFromNetBox(blueprints)), ...unknownDisks(blueprints)];
}

function rootFromNetBox(blueprints: readonly Blueprint[]): string[] {
  const givenTo = ({ spec: { guest: given }, guest }: Blueprint): string[] =>
    guest && isMapping(given) ? GIVES_ROOT.filter((name) => given[name] !== undefined) : [];
  const affected = blueprints.filter((blueprint) => givenTo(blueprint).length > 0);
  const [first] = affected;
  if (!first) return [];
  const names = new Intl.ListFormat("en-GB").format(new Set(affected.flatMap(givenTo)));
  const others = affected.length > 1 ? ` and ${affected.length - 1} more` : "";
  return [
    `A config context gives ${names} to ${first.spec.name} (VM ${first.spec.id})${others}, so whoever can edit one ` +
      "in NetBox can be root there. List what a config context may set in `guest.allowFromNetBox`.",
  ];
}

/** A VM may lack a disk that others have. A name that none has is more likely misspelt. */
function unknownDisks(blueprints: readonly Blueprint[]): string[] {
  const unknown = new Set(blueprints.flatMap(({ guest }) => Object.keys(guest?.guest.settings.disks ?? {})));
  for (const { guest } of unknown.size > 0 ? blueprints : []) {
    for (const { name = "" } of guest?.guest.disks ?? []) {
      if (Object.hasOwn(guest?.guest.settings.disks ?? {}, name)) unknown.delete(name);
    }
  }
  return [...unknown]
    .sort()
    .map((name) => `\`guest.disks\` has ${JSON.stringify(name)}, and none of its VMs has such a disk. Check the name.`);
}
