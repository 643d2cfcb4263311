import { EXAMPLE_USER } from "../../../templates/project/example-user";
import { GuestRenderer } from "../../guest/renderer";
import type { InspectedFleet, InspectedVm } from "../../fleet/inspection";
import type { Inventory } from "../../inventory/inventory";
import { loadInventory } from "../../inventory/load";
import { InventoryError, type Problem } from "../../inventory/problem";
import type { VmSpec } from "../../inventory/vm-spec";
import { failedFleet } from "./inspection";

/** What can be said of a file without a project: what the default conventions and a new project's user make of it. */
export function defaultFleet(file: string): InspectedFleet {
  try {
    return fleetOf(loadInventory(file, { onInvalid: "defer" }));
  } catch (error) {
    if (error instanceof InventoryError) return failedFleet(error);
    throw error;
  }
}

function fleetOf(inventory: Inventory): InspectedFleet {
  const renderer = new GuestRenderer({ users: [EXAMPLE_USER] });
  const vms: InspectedVm[] = [];
  const skipped = [...inventory.skipped];
  const problems = [...inventory.problems];
  for (const spec of inventory.vms) {
    const result = inspect(spec, renderer);
    if (Array.isArray(result)) {
      problems.push(...result);
      skipped.push({ ...spec, reason: "invalid" });
    } else vms.push(result);
  }
  const { source, decommissioned } = inventory;
  return { source, vms, decommissioned, forgotten: [], skipped, problems, failed: problems.length > 0 };
}

function inspect(spec: VmSpec, renderer: GuestRenderer): InspectedVm | Problem[] {
  const { id, name, url, os, placement, hardware, interfaces } = spec;
  const host = { instanceId: `netbox-vm-${id}`, name, os, interfaces };
  const overrides = [{ source: "the config context", settings: spec.guest, fromNetBox: true }];
  const rendered = renderer.render(host, { overrides });
  if ("problems" in rendered) return rendered.problems.map((problem) => ({ ...problem, vm: { id, name, url } }));
  const disks = spec.disks.map((disk, slot) => ({ ...disk, slot }));
  return { stack: "", address: "", spec, placement, hardware, interfaces, disks, host, payload: rendered.payload };
}
