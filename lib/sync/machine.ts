import { isIP } from "node:net";
import { z } from "zod";
import type { GuestRecord } from "../guest/records";
import { builtAddresses } from "../review/guest-addresses";
import { FINGERPRINT_KEY } from "../stack-names";
import { UserError } from "../user-error";

/** A VM as the state has it. */
export interface Machine {
  /** Its resource's name, such as `vm-7`. */
  readonly key: string;
  readonly name: string;
  readonly uuid: string;
  readonly extraConfig: Readonly<Record<string, string>>;
  /** These two say what it was built with. Only a VM that this library built has a fingerprint. */
  readonly fingerprint?: string;
  readonly addresses: readonly string[];
  /** What VMware Tools last reported, the main one first. */
  readonly reported: readonly string[];
}

const resourceSchema = z.object({
  mode: z.literal("managed"),
  type: z.literal("vsphere_virtual_machine"),
  name: z.string(),
  deposed_key: z.undefined().optional(),
  values: z.looseObject({
    name: z.string(),
    uuid: z.string().regex(/^[\w-]+$/),
    extra_config: z.record(z.string(), z.string()).nullish(),
    default_ip_address: z.string().nullish(),
    guest_ip_addresses: z.array(z.string()).nullish(),
  }),
});

const stateSchema = z.object({
  format_version: z.string().startsWith("1."),
  planned_values: z.undefined().optional(),
  values: z.object({ root_module: z.object({ resources: z.array(z.unknown()).default([]) }).optional() }).optional(),
});

/** The VMs in what `tofu show -json` printed of a state. */
export function machinesIn(shown: unknown, origin: string): Machine[] {
  const state = stateSchema.safeParse(shown).data;
  if (!state) {
    throw new UserError(`${origin} is not a state. Give what \`tofu show -json\` prints when it is given no plan.`);
  }
  return (state.values?.root_module?.resources ?? []).flatMap((resource) => {
    const { name: key, values } = resourceSchema.safeParse(resource).data ?? {};
    if (key === undefined || !values) return [];
    const { name, uuid, default_ip_address, guest_ip_addresses } = values;
    const extraConfig = values.extra_config ?? {};
    const reported = [default_ip_address ?? "", ...(guest_ip_addresses ?? [])].filter(isRoutable);
    const addresses = builtAddresses(values).filter(isRoutable);
    return [{ key, name, uuid, extraConfig, fingerprint: extraConfig[FINGERPRINT_KEY], addresses, reported }];
  });
}

/** The addresses that its guest has now, as far as anybody knows. */
export function addressesHeld(machine: Machine, record: GuestRecord | undefined): readonly string[] {
  return record?.addresses ?? [...machine.addresses, ...machine.reported];
}

/** A guest can put any text into these, and none but an address may reach ssh. */
function isRoutable(address: string): boolean {
  return isIP(address) !== 0 && !/^(fe80:|169\.254\.|127\.|::1$)|%/.test(address);
}
