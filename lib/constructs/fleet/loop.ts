import type { FromLoop } from "../../fleet/settings";
import type { BlockJson } from "../synthesis";
import type { Naming } from "./naming";

/** Moves VMs out of a `for_each` loop's state. A move whose source is not in the state does nothing. */
export function loopBlocks({ resource = "vm" }: FromLoop, ids: readonly number[], naming: Naming): BlockJson {
  const moved = ids.map((id) => ({ from: `vsphere_virtual_machine.${resource}["${id}"]`, to: naming.vmAddress(id) }));
  return {
    ...(moved.length > 0 && { moved }),
    resource: {
      vsphere_virtual_machine: {
        // The guard is not in that state yet. So the loop stays, empty, and stops a plan that leaves a VM behind in it.
        [resource]: { for_each: {}, name: "unused", resource_pool_id: "unused", lifecycle: { prevent_destroy: true } },
      },
    },
  };
}
