import type { MachineClaims } from "../../fleet/machine-claims";
import type { SettledFleet } from "../../fleet/settle";
import { METADATA_KEY } from "../../guest/guestinfo";
import { literal } from "../text/literal";
import { runningVms } from "./adoption";
import { MACHINES, REMEMBERED, STATED } from "./memory";
import type { Naming } from "./naming";

// One machine must never be at two addresses: the old record's `decommissioning` would destroy the new one's VM.

const GENERATED_MAC = "^(00:0c:29|00:50:56:[4-9a-f])";

/** Messages for the machines that this plan imports while another record stands for them. */
export function adoptedTwice({ blueprints, claims }: SettledFleet, naming: Naming): string | undefined {
  const importers = importersByPath(claims);
  const adoptions = blueprints.flatMap(({ spec: { id }, importPath }) => {
    if (!importPath) return [];
    const others = importers.get(importPath.join("/"))?.filter((other) => other !== id) ?? [];
    const name = naming.vm(id);
    return `{ id = "${id}", name = "${name}", others = [${others.map((other) => `"${other}"`).join(", ")}], running = ${runningVms(name)} }`;
  });
  if (adoptions.length === 0) return undefined;

  // A copy that somebody made in vCenter has the same metadata, but MACs of its own.
  const isOriginal = `anytrue([for nic in vm.network_interfaces : !can(regex("${GENERATED_MAC}", nic.mac_address))])`;
  const builtFor = `try(regex("netbox-vm-([0-9]+)", base64decode(vm.extra_config["${METADATA_KEY}"])), [])`;
  const byMark = `[for id in ${builtFor} : id if ${isOriginal} && contains([${claims.ids.join(", ")}], tonumber(id))]`;
  const byUuid = `[for name, was in ${MACHINES} : regex("[0-9]+$", name) if was.uuid == vm.id]`;
  const message =
    "VM ${adoption.id} would be adopted from ${vm.name}, the machine that VM ${other} stands for, whose " +
    "decommissioning would destroy it. If the record was made again, add ${other} to `forget`. Otherwise correct the " +
    "`path` in `adopt`.";
  const others = `distinct(concat(adoption.others, ${byMark}, ${byUuid}))`;
  const messages = `[for vm in adoption.running : [for other in ${others} : "${message}" if other != adoption.id]]`;
  return `flatten([for adoption in [${adoptions.join(", ")}] : ${messages}])`;
}

/** The stack that imports a machine may be another, and be planned later. So the one that would destroy it looks too. */
export function destroyedWhileAdopted({ decommissioned, claims }: SettledFleet, naming: Naming): string | undefined {
  if (decommissioned.length === 0 || claims.imports.length === 0) return undefined;
  const adopters = Object.fromEntries(claims.imports.map(({ id, path }) => [path.at(-1) ?? "", id]));
  const leaving = decommissioned.map(({ id }) => `{ id = ${id}, name = ${REMEMBERED}["${naming.vm(id)}"].name }`);
  const message =
    "VM ${vm.id} is decommissioning, and VM ${adopters[vm.name]} is adopted under the name that its machine has, " +
    "${vm.name}. If they are one machine, or the old one is gone, add ${vm.id} to `forget`. Otherwise make it " +
    "active under another name, apply, and then decommission it.";
  const messages = `[for vm in [${leaving.join(", ")}] : "${message}" if vm.name != "" && can(adopters[vm.name])]`;
  return `[for adopters in [${literal(JSON.stringify(adopters))}] : ${messages}][0]`;
}

const LEFT_FORGET =
  "${now.name} (${name}) was forgotten, and this plan would build a twin of it, with its addresses and MACs. To " +
  "manage it again, add it to `adopt`. If its machine is gone, apply once with its status set to planned.";

/** Messages for the VMs whose ids have left `forget`, and that would be cloned. */
export const BUILT_AFTER_FORGETTING =
  `[for name, now in ${STATED} : "${LEFT_FORGET}" ` +
  `if lookup(now, "forgotten", false) != lookup(${REMEMBERED}[name], "forgotten", false) && can(now.nics)]`;

/** Messages for the VMs that would take the name that a held VM's machine has. vCenter refuses that, after any shutdown. */
export function namedAsHeld({ blueprints, held }: SettledFleet, naming: Naming): string | undefined {
  const resting = [...held.filter(({ isNew }) => !isNew), ...blueprints].filter(
    ({ spec }) => spec.treatment === "hold",
  );
  if (resting.length === 0) return undefined;
  const names = JSON.stringify(resting.map(({ spec }) => naming.vm(spec.id)));
  const holders = `{ for name in ${names} : lookup(${REMEMBERED}[name], "path", "") => name... }`;
  const message =
    "${name} would be called ${now.name}, as the machine of ${holders[now.path][0]} in the same folder is, which is " +
    "held. Give ${name} another name, or rename that machine first, in an apply in which it is not held.";
  const messages = `[for name, now in ${STATED} : "${message}" if can(holders[now.path]) && !can(now.resting)]`;
  return `[for holders in [${holders}] : ${messages}][0]`;
}

function importersByPath({ imports }: MachineClaims): Map<string, number[]> {
  const importers = new Map<string, number[]>();
  for (const { id, path } of imports) importers.set(path.join("/"), [...(importers.get(path.join("/")) ?? []), id]);
  return importers;
}
