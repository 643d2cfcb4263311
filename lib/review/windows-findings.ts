import { ADDRESSES_VARIABLE } from "../address-records";
import { partsOf } from "../fingerprint-parts";
import { FINGERPRINT_KEY } from "../stack-names";
import { child, Diff, Side } from "./diff";
import type { Plan, ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";

interface Identity {
  readonly name: string;
  readonly workgroup: string;
  readonly domain?: string;
}

/** What building or destroying a Windows VM does beyond vCenter. */
export function windowsFindings(resource: ResourceChange): Finding[] {
  const { actions } = resource.change;
  const { before, after } = Diff.of(resource);
  const [old, built] = [identityOf(before), identityOf(after)];
  if (actions.includes("create") && built) {
    const membership = built.domain ? `joins the domain ${built.domain}` : `is in the workgroup ${built.workgroup}`;
    return [{ effect: "create", message: `is customized as the Windows computer ${built.name}, and ${membership}` }];
  }
  if (!actions.includes("delete") || !old?.domain) return [];
  return [{ effect: "destroy", message: `leaves the computer account ${old.name} in the domain ${old.domain}` }];
}

/** Finds the new VMs that take the computer name of a guest which kept it when NetBox renamed its VM. */
export function computerNameClashes(plan: Plan): Map<ResourceChange, Finding[]> {
  const keyOf = ({ name, domain, workgroup }: Identity): string => `${name} ${domain ?? workgroup}`.toLowerCase();
  const machines = plan.resource_changes.filter(({ type }) => type === "vsphere_virtual_machine");
  const leaving = new Set(
    machines.filter(({ change }) => change.actions.includes("delete")).map(({ change }) => change.before?.uuid),
  );
  const holders = new Map<string, string>();
  // The state has the VMs that -target leaves out of the changes too.
  for (const resource of plan.prior_state) {
    const vm = new Side({ value: resource.values, sensitive: resource.sensitive_values });
    const identity = identityOf(vm);
    if (!identity || leaving.has(resource.values.uuid) || wasRenamed(resource, plan)) continue;
    holders.set(keyOf(identity), vm.at("name").show());
  }
  return new Map(
    machines.flatMap((resource) => {
      const identity = resource.change.actions.includes("create") ? identityOf(Diff.of(resource).after) : undefined;
      const holder = identity && holders.get(keyOf(identity));
      if (!holder) return [];
      const message =
        `is built with the computer name ${identity.name}, which the guest of ${holder} still has. ` +
        "Choose another name, or rename that computer first and record it with `netbox-vsphere guest accept`";
      return [[resource, [{ effect: "clash", message }]]];
    }),
  );
}

/** Whether its record says that the guest has another name than it was built with. */
function wasRenamed({ name, values }: Plan["prior_state"][number], { variables }: Plan): boolean {
  const given = child(child(variables[ADDRESSES_VARIABLE]?.value, name), "given");
  const built = partsOf(child(values.extra_config, FINGERPRINT_KEY)).get("name");
  const recorded = partsOf(child(given, "fingerprint")).get("name") ?? built;
  return child(given, "uuid") === values.uuid && recorded !== built;
}

function identityOf(vm: Side): Identity | undefined {
  const options = ["clone", "customize", "windows_options"].reduce((side, block) => side.at(block).at("0"), vm);
  const [name, domain] = [options.at("computer_name"), options.at("join_domain")];
  if (name.value === undefined) return undefined;
  return {
    name: name.show(),
    workgroup: options.at("workgroup").show(),
    domain: domain.isEmpty ? undefined : domain.show(),
  };
}
