import { File } from "@cdktf/provider-local/lib/file";
import type { Blueprint } from "../../fleet/blueprint";
import type { NamedObject } from "../../inventory/vm-spec";
import { type BlockJson, offerAside } from "../synthesis";

export class AnsibleFile extends File {
  override toTerraform(): BlockJson {
    return offerAside(this, () => super.toTerraform());
  }
}

/**
 * An inventory for Ansible's YAML plugin, as JSON with a reference for each VM's UUID. Ansible reads ranges, ports and
 * Jinja into names and values, so only plain characters of NetBox's text are kept.
 */
export function ansibleInventory(blueprints: readonly Blueprint[], uuidOf: (id: number) => string): string {
  const names = hostNames(blueprints);
  const hosts = new Map<string, object>();
  const groups = new Map<string, { hosts: Record<string, null> }>();
  for (const [index, { spec, placement }] of blueprints.entries()) {
    const name = names[index] ?? "";
    hosts.set(name, { ansible_host: spec.primaryAddress, netbox_id: spec.id, vm_uuid: uuidOf(spec.id) });
    const memberships = [
      ["cluster", labelOf(spec.cluster) ?? placement.cluster],
      ["role", labelOf(spec.role)],
      ["tenant", labelOf(spec.tenant)],
      ["os", spec.os],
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
  return `${JSON.stringify({ all: { hosts: Object.fromEntries(hosts), children } }, null, 2)}\n`;
}

function labelOf(object: NamedObject | undefined): string | undefined {
  return object?.slug ?? object?.name ?? object?.id?.toString();
}

/** NetBox lets VMs of different clusters or tenants share a name. Those get their ids as well. */
function hostNames(blueprints: readonly Blueprint[]): string[] {
  const plain = blueprints.map(({ spec }) => spec.name.replace(/[^A-Za-z0-9.-]+/g, "-"));
  const counts = new Map<string, number>();
  for (const name of plain) counts.set(name, (counts.get(name) ?? 0) + 1);
  return plain.map((name, index) => (counts.get(name) === 1 ? name : `${name}_${blueprints[index]?.spec.id}`));
}
