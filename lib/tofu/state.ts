import { randomUUID } from "node:crypto";
import { z } from "zod";
import { GUARD_NAME, MEMORY_NAMES } from "../stack-names";
import { UserError } from "../user-error";
import { moveMemories } from "./moved-memory";

const instanceSchema = z.looseObject({
  index_key: z.union([z.string(), z.number()]).optional(),
  attributes: z.looseObject({ id: z.string().nullish(), virtual_machine_ids: z.array(z.string()).nullish() }),
});
const resourceSchema = z.looseObject({
  module: z.string().optional(),
  mode: z.string(),
  type: z.string(),
  name: z.string(),
  instances: z.array(instanceSchema),
});
const stateSchema = z.looseObject({
  version: z.literal(4),
  serial: z.number(),
  lineage: z.string(),
  outputs: z.record(z.string(), z.unknown()).optional(),
  resources: z.array(resourceSchema).default([]),
});

/** What `tofu state pull` prints. Fields that are not named here pass through unchanged. */
export type State = z.infer<typeof stateSchema>;
type Resource = z.infer<typeof resourceSchema>;

const VM = "vsphere_virtual_machine";

export function parseState(text: string): State {
  const parsed = stateSchema.safeParse(text.trim() ? JSON.parse(text) : { version: 4, serial: 0, lineage: "" });
  if (!parsed.success)
    throw new UserError(
      "This state is not in format 4, the only one that this release reads. " +
        "Check the stack's backend or, if OpenTofu is newer, upgrade cdktf-netbox-vsphere.",
    );
  return { ...parsed.data, lineage: parsed.data.lineage || randomUUID() };
}

/** The NetBox ids of the VMs in a state, and of those that its guard still waits for. */
export function vmIdsIn(state: State): number[] {
  const names = managed(state).flatMap(({ type, name, instances }) =>
    name === GUARD_NAME ? instances.map(({ index_key }) => index_key) : type === VM ? [name] : [],
  );
  return [...new Set(names.flatMap((name) => vmIdOf(name) ?? []))].sort((a, b) => a - b);
}

/** The addresses of what a state has in vCenter. */
export function vsphereObjectsIn(state: State): string[] {
  return managed(state).flatMap(({ type, name }) => (type.startsWith("vsphere_") ? [`${type}.${name}`] : []));
}

/** Both states after these VMs have gone over, with their guard keys, memories and the rules that keep them apart. */
export function moveVms(from: State, to: State, ids: ReadonlySet<number>): { from: State; to: State } {
  const isMoving = (name: unknown): boolean => ids.has(vmIdOf(name) ?? NaN);
  const vms = managed(from).filter(({ type, name }) => type === VM && isMoving(name));
  const uuids = new Set(vms.flatMap(({ instances }) => instances.map(({ attributes }) => attributes.id)));

  const staying = new Map(from.resources.map((resource) => [addressOf(resource), resource]));
  const arrived = new Map(to.resources.map((resource) => [addressOf(resource), resource]));
  for (const resource of managed(from)) {
    const address = addressOf(resource);
    const going = resource.instances.filter(
      ({ index_key, attributes }) =>
        isMoving(resource.name === GUARD_NAME ? index_key : resource.name) ||
        attributes.virtual_machine_ids?.some((uuid) => uuids.has(uuid)),
    );
    if (going.length === 0) continue;

    const rest = resource.instances.filter((instance) => !going.includes(instance));
    if (rest.length > 0) staying.set(address, { ...resource, instances: rest });
    else staying.delete(address);

    // An interrupted hand-over has left some of them on both sides.
    const there = arrived.get(address)?.instances ?? [];
    if (resource.type === VM && there.some(({ attributes }) => !uuids.has(attributes.id))) {
      throw new UserError(
        `Both states have a ${resource.name}, and they are different VMs. Remove the wrong one first. ` +
          "`tofu state show` gives each one's UUID, and `tofu state rm` forgets a VM and leaves it running.",
      );
    }
    const keys = new Set(there.map(({ index_key }) => index_key));
    arrived.set(address, {
      ...resource,
      instances: [...there, ...going.filter(({ index_key }) => !keys.has(index_key))],
    });
  }
  for (const memory of managed(from).filter(({ name }) => MEMORY_NAMES.includes(name))) {
    const there = arrived.get(addressOf(memory));
    const inputs = moveMemories(memory.instances[0]?.attributes.input, there?.instances[0]?.attributes.input, isMoving);
    staying.set(addressOf(memory), withInput(memory, inputs.from));
    arrived.set(addressOf(memory), withInput(there ?? memory, inputs.to));
  }
  return { from: withResources(from, staying), to: withResources(to, arrived) };
}

function withInput(resource: Resource, input: unknown): Resource {
  const instances = resource.instances.map((one) => ({
    ...one,
    attributes: { ...one.attributes, input, output: input },
  }));
  return { ...resource, instances };
}

function managed({ resources }: State): Resource[] {
  return resources.filter(({ mode, module, instances }) => mode === "managed" && !module && instances.length > 0);
}

/** From `vm-7`, `vm-7/adopted` or `vm-7_adopted-at`. */
function vmIdOf(name: unknown): number | undefined {
  const digits = typeof name === "string" ? /^vm-(\d+)(?:$|[/_])/.exec(name)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

function addressOf({ module, mode, type, name }: Resource): string {
  return [module, mode, type, name].join(".");
}

// The serial is what makes `tofu state push` refuse a state that someone has written since it was pulled.
function withResources(state: State, resources: ReadonlyMap<string, Resource>): State {
  return { ...state, serial: state.serial + 1, resources: [...resources.values()], check_results: null };
}
