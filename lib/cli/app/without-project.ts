import { EXAMPLE_USER } from "../../../templates/project/example-user";
import { inspected, type InspectedFleet } from "../../fleet/inspection";
import { settleFleet } from "../../fleet/settle";
import { vmWarnings } from "../../fleet/vm-warnings";
import type { Inventory } from "../../inventory/inventory";
import { InventoryError } from "../../inventory/inventory-error";
import { loadInventory } from "../../inventory/load";

/** What can be said of a file without a project: what the default conventions and a new project's user make of it. */
export function defaultFleet(file: string): InspectedFleet {
  try {
    return settleByDefault(loadInventory(file, { onInvalid: "defer" }));
  } catch (error) {
    if (error instanceof InventoryError) return unloadedFleet(error);
    throw error;
  }
}

/** Stands for an input that no fleet got to see. Its valid VMs are as NetBox alone describes them, with no guest. */
export function unloadedFleet(error: Pick<InventoryError, "source" | "problems" | "inventory">): InspectedFleet {
  const { source, problems, inventory } = error;
  const none = { vms: [], decommissioned: [], forgotten: [], skipped: [] };
  const known = inventory ? settleByDefault(inventory) : { ...none, problems };
  const vms = known.vms.map((vm) => ({ ...vm, guest: undefined, payload: undefined }));
  return { ...known, source, vms, failed: true, unloaded: true };
}

function settleByDefault(inventory: Inventory): InspectedFleet {
  // Nobody knows what a project would adopt, and a VM that runs must not read as a problem for that.
  const adopt = inventory.discovered && ("discovered" as const);
  const settings = { inventory, adopt, guest: { users: [EXAMPLE_USER] } };
  const settled = settleFleet(settings);
  const warnings = vmWarnings(settled.blueprints, settings);
  return { ...inspected(settled, settings, () => ({ stack: "", address: "" })), warnings };
}
