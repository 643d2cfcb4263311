import { TerraformResource, type TerraformStack } from "cdktf";
import type { FromLoop } from "../../fleet/settings";
import { UNCLAIMED_LOOP_TYPE } from "../../stack-names";
import type { BlockJson } from "../synthesis";
import type { Naming } from "./naming";

const LOOP = "vm";

/**
 * Moves VMs out of a `for_each` loop's state. A move whose source is not in the state does nothing. Each goes by way of
 * `[0]`, where a VM is while it is held: OpenTofu does not bring back by itself one that a `moved` block names.
 */
export function loopBlocks({ resource = LOOP }: FromLoop, ids: readonly number[], naming: Naming): BlockJson {
  const moved = ids.flatMap((id) => [
    { from: `vsphere_virtual_machine.${resource}["${id}"]`, to: `${naming.vmAddress(id)}[0]` },
    { from: `${naming.vmAddress(id)}[0]`, to: naming.vmAddress(id) },
  ]);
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

/**
 * Stops a plan that finds a loop's VMs in the state and no `fromLoop` for them, and so would destroy them all: it
 * cannot read them as a type that does not exist. An empty loop would do too, but would count as a VM for whoever reads the output.
 */
export function unclaimedLoopBlocks(stack: TerraformStack, fromLoop?: FromLoop): BlockJson {
  const isOwn = stack.node
    .findAll()
    .some(
      (child) =>
        TerraformResource.isTerraformResource(child) &&
        child.terraformResourceType === "vsphere_virtual_machine" &&
        child.friendlyUniqueId === LOOP,
    );
  if (isOwn || (fromLoop && (fromLoop.resource ?? LOOP) === LOOP)) return {};
  return { moved: [{ from: `vsphere_virtual_machine.${LOOP}`, to: `${UNCLAIMED_LOOP_TYPE}.${LOOP}` }] };
}
