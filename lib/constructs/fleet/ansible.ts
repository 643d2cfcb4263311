import { File } from "@cdktf/provider-local/lib/file";
import { ADDRESSES_VARIABLE } from "../../address-records";
import type { Blueprint } from "../../fleet/blueprint";
import type { Sketch } from "../../fleet/hold";
import { WINDOWS } from "../../guest/windows/windows-os";
import type { NamedObject } from "../../inventory/vm-spec";
import { type BlockJson, offerAside } from "../synthesis";
import { ansibleHost } from "./ansible-host";
import type { HeldVms } from "./held-vms";
import type { Naming } from "./naming";

export class AnsibleFile extends File {
  override toTerraform(): BlockJson {
    return offerAside(this, () => super.toTerraform());
  }
}

/**
 * An inventory for Ansible's YAML plugin, as a template of JSON. Ansible reads ranges, ports and Jinja into names and
 * values, so only plain characters of NetBox's text are kept.
 */
export function ansibleInventory(declared: readonly Blueprint[], naming: Naming, held?: HeldVms): string {
  const blueprints: readonly (Sketch & Partial<Blueprint>)[] = [...declared, ...(held?.sketches ?? [])];
  const names = hostNames(blueprints);
  const hosts: string[] = [];
  const heldHosts = new Map<string, string>();
  const groups = new Map<string, { hosts: Record<string, null> }>();
  for (const [index, blueprint] of blueprints.entries()) {
    const { spec, placement, windows } = blueprint;
    const name = names[index] ?? "";
    const host = (vm: string): string =>
      `{ name = "${name}", id = ${spec.id}, key = "${naming.vm(spec.id)}", vm = ${vm} }`;
    if (!held || index < declared.length) hosts.push(host(naming.vmAddress(spec.id)));
    else heldHosts.set(name, `[for vm in ${held.instances(blueprint)} : ${host("vm")}]`);
    const memberships = [
      ["cluster", labelOf(spec.cluster) ?? placement.cluster],
      ["role", labelOf(spec.role)],
      ["tenant", labelOf(spec.tenant)],
      ["os", spec.os],
      ["os", (windows ?? WINDOWS.matches(spec.os)) ? WINDOWS.name : undefined],
      ...spec.tags.map((tag) => ["tag", labelOf(tag)]),
    ];
    for (const [kind, label] of memberships) {
      if (label === undefined) continue;
      const groupName = `${kind}_${label.toLowerCase().replace(/[^a-z0-9]+/g, "_")}`;
      const group = groups.get(groupName) ?? { hosts: {} };
      groups.set(groupName, group);
      group.hosts[name] = null;
    }
  }
  const children = Object.fromEntries([...groups].sort(([a], [b]) => (a < b ? -1 : 1)));
  const text = `${JSON.stringify({ all: { hosts: {}, children } }, null, 2)}\n`;
  if (blueprints.length === 0) return text;
  const all = `[${hosts.join(", ")}]`;
  const entries = hostEntries(held ? `concat(${[all, ...heldHosts.values()].join(", ")})` : all);
  if (held) return withHeldMembers(text, heldHosts).replace("{}", () => `{\n\${${entries}}\n    }`);
  // Quoted, on one line: the time to parse a template grows with the square of its lines.
  return `\${format(${JSON.stringify(text.replace("{}", "{\n%s\n    }"))}, ${entries})}`;
}

/** Ansible makes a host of every name in a group, so a held VM is named only if it exists. */
function withHeldMembers(text: string, heldHosts: ReadonlyMap<string, string>): string {
  return text.replace(/(?<="hosts": \{\n)[^}]+(?=\n *\})/g, (members) => {
    const lines = members.split(",\n").map((line) => ({ line, hosts: heldHosts.get(line.split('"')[1] ?? "") }));
    if (!lines.some(({ hosts }) => hosts)) return members;
    const lists = lines.map(({ line, hosts = "[0]" }) => `[for _ in ${hosts} : ${JSON.stringify(line)}]`);
    return `\${join(",\\n", concat(${lists.join(", ")}))}`;
  });
}

/** One loop, with one reference to each VM: OpenTofu pays for every reference, and parses a text many times over. */
function hostEntries(hosts: string): string {
  const choice = `var.${ADDRESSES_VARIABLE}[host.key]`;
  const address = `[for choice in [${choice}] : ${ansibleHost("host.vm", "choice")}]`;
  const addressLine = `join("", formatlist(${JSON.stringify('        "ansible_host": %q,\n')}, compact(${address})))`;
  const layout = JSON.stringify('      %q: {\n%s        "netbox_id": %d,\n        "vm_uuid": %q\n      }');
  const entry = `format(${layout}, host.name, ${addressLine}, host.id, host.vm.uuid)`;
  return `join(",\\n", [for host in ${hosts} : ${entry}])`;
}

function labelOf(object: NamedObject | undefined): string | undefined {
  return object?.slug ?? object?.name ?? object?.id?.toString();
}

/** NetBox lets VMs of different clusters or tenants share a name. Those get their ids as well. */
function hostNames(blueprints: readonly Sketch[]): string[] {
  const plain = blueprints.map(({ spec }) => spec.name.replace(/[^A-Za-z0-9.-]+/g, "-"));
  const counts = new Map<string, number>();
  for (const name of plain) counts.set(name, (counts.get(name) ?? 0) + 1);
  return plain.map((name, index) => (counts.get(name) === 1 ? name : `${name}_${blueprints[index]?.spec.id}`));
}
