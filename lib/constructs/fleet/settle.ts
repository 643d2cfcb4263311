import { TerraformStack } from "cdktf";
import type { Construct } from "constructs";
import { isInspected, recordInspection, type InspectedFleet } from "../../fleet/inspection";
import { InventoryError } from "../../inventory/problem";
import type { Blueprint } from "../../fleet/blueprint";
import { isLeaving } from "../../fleet/disk-slots";
import type { FleetProps } from "./fleet-props";
import type { Naming } from "./naming";
import { planFleet, type FleetPlan } from "../../fleet/settle";

/** Plans a fleet that is all in one stack. */
export function checkedPlan(fleet: Construct, props: FleetProps, naming: Naming): FleetPlan {
  const stack = TerraformStack.of(fleet).node.id;
  return approve(planFleet(fleet, props), props, ({ spec }) => ({ stack, address: naming.vmAddress(spec.id) }));
}

type Locate = (blueprint: Blueprint) => { readonly stack: string; readonly address: string };

/** Shows the plan to a command that is inspecting this app, and throws if it has failed. */
export function approve(plan: FleetPlan, props: FleetProps, locate: Locate): FleetPlan {
  if (isInspected()) recordInspection(inspected(plan, props, locate));
  if (plan.failed) throw new InventoryError(props.inventory.source, plan.problems);
  return plan;
}

function inspected(plan: FleetPlan, props: FleetProps, locate: Locate): InspectedFleet {
  const { blueprints, decommissioned, forgotten, skipped, problems, failed } = plan;
  return {
    source: props.inventory.source,
    vms: blueprints.map((blueprint) => {
      const { spec, placement, options, interfaces, disks, template, origin, host, guest } = blueprint;
      return {
        ...locate(blueprint),
        spec,
        placement,
        hardware: options.hardware ?? {},
        interfaces,
        disks: disks.flatMap((disk) => (disk.spec && !isLeaving(disk) ? [{ ...disk.spec, slot: disk.slot }] : [])),
        template: template && ("name" in template ? template.name : spec.os),
        origin: origin?.kind,
        host,
        guest: guest?.guest,
        payload: guest?.payload,
      };
    }),
    decommissioned,
    forgotten: forgotten.map(({ id }) => id),
    skipped,
    problems,
    failed,
  };
}
