import { linksOf } from "../../templates/links";
import type { Problem, VmReference } from "../inventory/problem";
import type { Blueprint } from "./blueprint";
import type { FleetSettings } from "./settings";

const VMS_NAMED = 3;

/** What may be a slip in the records. VMs that share a warning share its line. */
export function vmWarnings(blueprints: readonly Blueprint[], settings: Omit<FleetSettings, "templates">): string[] {
  const { inventory, forget = [] } = settings;
  const warnings: Problem[] = [
    ...(inventory.warnings ?? []).filter(({ vm }) => !vm || !forget.includes(vm.id)),
    ...blueprints.flatMap((one) => warningsAbout(one, settings).map((message) => ({ vm: one.spec, message }))),
  ];
  const vmsByText = new Map<string, VmReference[]>();
  for (const { vm, where, message } of warnings) {
    const text = where ? `${where}: ${message}` : message;
    const vms = vmsByText.get(text) ?? [];
    vmsByText.set(text, vms);
    if (vm) vms.push(vm);
  }
  return [...vmsByText].map(([text, vms]) => {
    const named = vms.slice(0, VMS_NAMED).map(({ id, name }) => `${name} (VM ${id})`);
    return `${named.join(", ")}${vms.length > VMS_NAMED ? ` and ${vms.length - VMS_NAMED} more` : ""}: ${text}`;
  });
}

function warningsAbout(blueprint: Blueprint, { placement = {} }: Pick<FleetSettings, "placement">): string[] {
  const { spec, origin, importUuid } = blueprint;
  const warnings: string[] = [];
  if (!origin && !spec.running && spec.treatment === "build" && lacksDefaultRoute(blueprint)) {
    warnings.push(
      "it has a static address and no default route. Set `gateway` on its interface or prefix, or give the router's " +
        "address, such as an FHRP group's, the tag `gateway`.",
    );
  }
  if (importUuid && spec.running?.matchedBy === "name") {
    warnings.push(
      "only its name ties it to its VM, so a rename would stop the plan. Record its MAC or UUID, as " +
        "`netbox-vsphere report --macs` does after the apply.",
    );
  }
  if (spec.isPlacedByDevice && !importUuid && (placement.cluster ?? placement.host)) {
    warnings.push(
      "it has a device and no cluster, and goes where the fleet's `placement` says. To put it on that device, set " +
        "vmware_standalone_host.",
    );
  }
  return warnings;
}

/** The guest's own settings may have added a route. */
function lacksDefaultRoute({ host, guest }: Blueprint): boolean {
  const links = linksOf(guest?.guest ?? host);
  const hasWayOut = links.some(
    ({ gateway4, gateway6, dhcp4, dhcp6, slaac, routes = [] }) =>
      [gateway4, gateway6, dhcp4, dhcp6, slaac].some(Boolean) || routes.some(({ to }) => to.endsWith("/0")),
  );
  return !hasWayOut && links.some(({ addresses = [] }) => addresses.length > 0);
}
