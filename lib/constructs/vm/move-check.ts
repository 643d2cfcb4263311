import { Op, ref, type TerraformStack } from "cdktf";
import { literal } from "../text/literal";
import { ignores, type VmBlock } from "./vm-block";

const PLACES = ["resource_pool_id", "host_system_id", "datastore_id"];

/** VMs in one place share a condition, since each token costs a stack trace and a pass of cdktf's resolver. */
const conditions = new WeakMap<TerraformStack, Map<string, unknown>>();

/** The provider reports a vMotion that failed as a success. It then reads the VM, so the apply can fail after all. */
export function withMoveCheck(block: VmBlock, name: string, stack: TerraformStack): VmBlock {
  const places = PLACES.filter((place) => typeof block[place] === "string" && block[place] && !ignores(block, place));
  if (places.length === 0) return block;

  const known = conditions.get(stack) ?? new Map<string, unknown>();
  conditions.set(stack, known);
  const key = places.map((place) => `${place}=${block[place] as string}`).join();
  if (!known.has(key)) {
    const comparisons = places.map((place): unknown => Op.eq(ref(`self.${place}`), block[place]));
    known.set(
      key,
      comparisons.reduce((all, next): unknown => Op.and(all, next)),
    );
  }
  const check = {
    condition: known.get(key),
    error_message: `vCenter did not move ${literal(name)}. Its task there says why. Without DRS, migrate it by hand.`,
  };
  const postcondition = [block.lifecycle?.postcondition ?? [], check].flat();
  return { ...block, lifecycle: { ...block.lifecycle, postcondition } };
}
