import type { Discovered } from "../../inventory/inventory";
import type { Problem } from "../../inventory/problem";
import { DISCOVER_AGAIN } from "../../inventory/running/match";
import type { DiscoveredVm, VmLocation } from "../../vcenter/discovery";
import type { Draft } from "../draft";
import type { FleetSettings } from "../settings";
import { nameProblems } from "./names";
import { resizeProblems } from "./resizes";
import { TemplateChecks } from "./template";

/** Finds before the plan what vCenter would refuse, as far as the discovery shows it. */
export class DiscoveryChecks {
  private readonly templates: TemplateChecks;
  private readonly unrecorded: ReadonlyMap<string, VmLocation>;

  constructor(
    private readonly discovered: Discovered,
    private readonly settings: FleetSettings,
  ) {
    this.templates = new TemplateChecks(discovered.vcenter);
    this.unrecorded = new Map(discovered.unrecorded.map((vm) => [placeOf(vm, vm.name), vm]));
  }

  problemsOf(draft: Draft, hasCloudInit: boolean): string[] {
    const { spec, placement, template: key } = draft;
    const template = key === undefined ? undefined : this.settings.templates?.get(key)?.name;
    const occupant = spec.running ? undefined : this.unrecorded.get(placeOf(placement, spec.vsphereName));
    return [
      ...nameProblems(draft, this.discovered.vcenter, this.settings),
      ...(template === undefined ? [] : this.templates.problemsOf(draft, template, hasCloudInit)),
      ...(spec.running ? resizeProblems(draft, spec.running.machine) : []),
      ...(occupant && !draft.origin
        ? [
            `vCenter has ${occupant.path} already, in another cluster. If it is this VM, correct the cluster. If not, rename one.`,
          ]
        : []),
    ];
  }
}

/** Why a record that matches a running VM can be neither built nor kept, unless it is adopted. */
export function notAdoptedProblem({ spec, origin }: Draft): string | undefined {
  if (!spec.running || origin) return undefined;
  const { path, built, matchedBy, machine } = spec.running;
  const { builtFor = spec.id } = machine;
  if (built && builtFor === spec.id) return undefined;
  const remedy = `${built ? `add ${builtFor} to \`forget\`, and ` : ""}give the fleet \`adopt: "discovered"\``;
  return (
    `its ${matchedBy} matches ${path}, which ${built ? `was built for VM ${builtFor}` : "this library did not build"}. ` +
    `To take that VM over, ${remedy}. If it is gone, ${DISCOVER_AGAIN}.`
  );
}

/**
 * Why a VM that runs must not be cloned. Where it is still at the clone's path, vCenter itself refuses a twin, and so
 * `-replace` can go ahead.
 */
export function twinRefusal({ spec, placement }: Draft, machine: DiscoveredVm): string | undefined {
  if (placeOf(placement, spec.vsphereName) === placeOf(machine, machine.name)) return undefined;
  return `VM ${spec.id} runs in vCenter already. Adopt it or, if it has moved or gone since, ${DISCOVER_AGAIN}`;
}

/** These stop every VM: holding the record that stays would not keep the other from destroying their machine. */
export function discoveryProblems({ inventory, adopt, forget = [] }: FleetSettings): Problem[] {
  const { discovered, vms } = inventory;
  if (!discovered) {
    const message =
      '`adopt: "discovered"` needs a discovery. Run `netbox-vsphere discover`, and give `loadInventory` its file as `discovery`.';
    return adopt === "discovered" ? [{ message }] : [];
  }
  return vms.flatMap(({ id, name, running }) => {
    const doomed = running && discovered.doomed.get(running.uuid);
    if (doomed === undefined || forget.includes(doomed) || forget.includes(id)) return [];
    const message =
      `${name} (VM ${id}) matches ${running?.path}, and so does VM ${doomed}, which is to be destroyed. To keep that ` +
      `machine, \`forget\` ${doomed}. To replace it, set VM ${id} to planned until it is gone, and ${DISCOVER_AGAIN}.`;
    return { message };
  });
}

function placeOf({ datacenter, folder = "" }: { datacenter?: string; folder?: string }, name: string): string {
  return [datacenter?.split("/").at(-1), folder, name].join("\0").toLowerCase();
}
