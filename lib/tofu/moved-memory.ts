import { z } from "zod";
import { UserError } from "../user-error";

// A state keeps a value of no fixed type beside a description of that type.
const parts = z.record(z.string(), z.unknown());
const objectType = <Fields extends z.ZodType>(fields: Fields): z.ZodTuple<[z.ZodLiteral<"object">, Fields], null> =>
  z.tuple([z.literal("object"), fields]);
const memorySchema = z.object({
  value: z.looseObject({ since: z.string(), vms: z.record(z.string(), parts) }),
  type: objectType(z.looseObject({ vms: objectType(parts) })),
});
type StoredMemory = z.infer<typeof memorySchema>;

/** The `input` of two stacks' memories, after these VMs have gone over. The second stack may have none yet. */
export function moveMemories(
  source: unknown,
  target: unknown,
  isMoving: (name: string) => boolean,
): { from: StoredMemory; to: StoredMemory } {
  const from = parse(source);
  const to = target === undefined ? parse(source) : parse(target);
  if (target === undefined) [to.value.vms, to.type[1].vms[1]] = [{}, {}];
  for (const [name, vm] of Object.entries(from.value.vms).filter(([name]) => isMoving(name))) {
    // A guess counts if it is as old as the memory that holds it.
    to.value.vms[name] = vm.guessed === from.value.since ? { ...vm, guessed: to.value.since } : vm;
    to.type[1].vms[1][name] = from.type[1].vms[1][name];
    Reflect.deleteProperty(from.value.vms, name);
    Reflect.deleteProperty(from.type[1].vms[1], name);
  }
  return { from, to };
}

/** Gives a copy. */
function parse(input: unknown): StoredMemory {
  const memory = memorySchema.safeParse(input).data;
  if (memory) return memory;
  throw new UserError("This state was written by a newer release. Upgrade cdktf-netbox-vsphere.");
}
