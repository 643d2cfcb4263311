import { z } from "zod";
import { NETBOX_IDS_OUTPUT, type NetboxIds } from "../stack-names";
import { UserError } from "../user-error";

export interface AppliedNic {
  /** The interface's id in NetBox. */
  readonly id: number;
  /** In upper case, as NetBox spells it. */
  readonly mac: string;
}

/** A VM that the last apply was to build or keep. */
export interface AppliedVm {
  /** The NetBox id. */
  readonly id: number;
  /** The creation of a `tainted` VM failed half way, and the next apply replaces it. */
  readonly condition: "built" | "tainted" | "missing";
  readonly uuid: string;
  /** Empty where the last apply did not get as far as this VM's NICs. */
  readonly nics: readonly AppliedNic[];
}

const resource = z.object({
  address: z.string(),
  mode: z.string(),
  type: z.string(),
  name: z.string(),
  tainted: z.boolean().default(false),
  deposed_key: z.string().optional(),
  values: z.unknown().optional(),
});

const shownState = z.object({
  format_version: z.string().startsWith("1."),
  values: z
    .object({
      outputs: z.record(z.string(), z.object({ value: z.unknown().optional() })).default({}),
      root_module: z.object({ resources: z.array(resource).default([]) }).prefault({}),
    })
    .optional(),
});

const vmValues = z.object({
  uuid: z.string().nullish(),
  network_interface: z.array(z.object({ mac_address: z.string() })).nullish(),
});

const idsByResource: z.ZodType<Record<string, NetboxIds>> = z.record(
  z.string(),
  z.object({ vm: z.int(), interfaces: z.array(z.int()), held: z.literal(true).optional() }),
);

const HOW = "Run `tofu show -json` with no plan file, in the stack's folder, after the apply.";

/** The fleet's VMs in what `tofu show -json` printed, in the order of their ids. */
export function appliedVms(shown: unknown): AppliedVm[] {
  if (typeof shown === "object" && shown !== null && "planned_values" in shown) {
    throw new UserError(`This is a plan, which does not say what exists. ${HOW}`);
  }
  const state = shownState.safeParse(shown).data;
  if (!state) throw new UserError(`This is not what \`tofu show -json\` prints. ${HOW}`);
  if (!state.values) throw new UserError(`The state is empty. ${HOW}`);

  const ids = netboxIds(state.values.outputs[NETBOX_IDS_OUTPUT]?.value);
  const current = state.values.root_module.resources.filter(
    ({ mode, type, deposed_key }) => mode === "managed" && type === "vsphere_virtual_machine" && !deposed_key,
  );
  const resources = new Map(current.map((each) => [each.name, each]));
  const vms = [...ids].flatMap(([name, own]): AppliedVm | [] => {
    const found = resources.get(name);
    if (found) return appliedVm(found, own);
    return own.held ? [] : { id: own.vm, condition: "missing", uuid: "", nics: [] };
  });
  return vms.sort((a, b) => a.id - b.id);
}

function appliedVm({ address, tainted, values }: z.infer<typeof resource>, ids: NetboxIds): AppliedVm {
  const vm = vmValues.safeParse(values).data;
  if (!vm) throw new UserError(`${address} is not as the vSphere provider records a VM. ${HOW}`);
  const cards = vm.network_interface?.length === ids.interfaces.length ? vm.network_interface : [];
  const nics = ids.interfaces.flatMap((id, index) => {
    const card = cards[index];
    return card?.mac_address ? [{ id, mac: card.mac_address.toUpperCase() }] : [];
  });
  return { id: ids.vm, condition: tainted ? "tainted" : "built", uuid: vm.uuid ?? "", nics };
}

function netboxIds(output: unknown): Map<string, NetboxIds> {
  try {
    return new Map(Object.entries(idsByResource.parse(JSON.parse(String(output)))));
  } catch {
    throw new UserError(`The state has no usable output ${NETBOX_IDS_OUTPUT}. Apply a stack that holds a Fleet first.`);
  }
}
