import { MEMORY_NAME, STATED_LOCAL } from "../../stack-names";
import { vmIdOf } from "../vm-address";
import type { Json } from "./configuration";
import type { StoredState } from "./stored-state";

const MEMORY = `terraform_data.${MEMORY_NAME}`;
const STATED = `local.${STATED_LOCAL}`;

/** What is remembered of a VM that waits stays as it is, and its edits stop no plan, since none of them is applied. */
export function keepWaitingMemories(
  blocks: Map<string, unknown>,
  state: StoredState,
  waiting: ReadonlySet<number>,
): void {
  const memory = blocks.get(MEMORY) as { lifecycle: { ignore_changes: string[] } } | undefined;
  if (!memory) return;
  const stored = state.instancesOf(MEMORY)[0]?.attributes.input as { value?: { vms?: Json } } | undefined;
  const stated = { ...(blocks.get(STATED) as Record<string, Json>) };
  const kept: string[] = [];
  for (const [name, vm] of Object.entries(stated).filter(([name]) => waiting.has(vmIdOf(name) ?? NaN))) {
    if (stored?.value?.vms?.[name] !== undefined) {
      stated[name] = { ...vm, resting: true };
      kept.push(`input.vms.${name}`);
    } else if (vm.nics) {
      // It is not built yet. Other blocks look up the entries that have no NICs.
      stated[name] = { keys: "", name: "" };
    }
  }
  const others = memory.lifecycle.ignore_changes.filter((path) => !kept.includes(path.split(".", 3).join(".")));
  blocks.set(STATED, stated);
  blocks.set(MEMORY, { ...memory, lifecycle: { ignore_changes: [...others, ...kept] } });
}
