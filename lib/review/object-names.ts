import type { Plan } from "./plan-schema";

/**
 * The names of vSphere objects, by id. OpenTofu drops from a plan what the stack no longer looks up, so a pool,
 * datastore or network that its last VM leaves has none.
 */
export function objectNames({ prior_state }: Plan): ReadonlyMap<string, string> {
  const objects = new Map<unknown, { readonly name: string; readonly parent: unknown }>();
  for (const { type, values, sensitive_values } of prior_state) {
    const { id, name, resource_pool_id: rootPool, parent_resource_pool_id: parent } = values;
    if (type === "vsphere_virtual_machine" || typeof name !== "string" || sensitive_values.name === true) continue;
    // A cluster or a host is known to its VMs by its root pool.
    for (const key of [id, rootPool]) if (typeof key === "string") objects.set(key, { name, parent });
  }

  // Clusters often have pools of the same name, so a pool is named by its path.
  const pathOf = (id: unknown, seen: readonly unknown[] = []): string[] => {
    const object = seen.includes(id) ? undefined : objects.get(id);
    return object ? [...pathOf(object.parent, [...seen, id]), object.name] : [];
  };
  return new Map([...objects.keys()].map((id) => [String(id), pathOf(id).join("/")]));
}
