import { Diff, type Side } from "./diff";
import type { ResourceChange } from "./plan-schema";
import type { Finding } from "./review-types";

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

function identityOf(vm: Side): { name: string; workgroup: string; domain?: string } | undefined {
  const options = ["clone", "customize", "windows_options"].reduce((side, block) => side.at(block).at("0"), vm);
  const [name, domain] = [options.at("computer_name"), options.at("join_domain")];
  if (name.value === undefined) return undefined;
  return {
    name: name.show(),
    workgroup: options.at("workgroup").show(),
    domain: domain.isEmpty ? undefined : domain.show(),
  };
}
