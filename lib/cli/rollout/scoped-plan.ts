import type { Plan } from "../../review/plan-schema";
import { isFleetVm } from "../../tofu/partial/configuration";
import { sliceOf, type Slice } from "../../tofu/partial/slice";
import { inSliceFolder } from "../../tofu/partial/slice-folder";
import type { StackChanges } from "../../tofu/partial/stack-changes";
import type { Stack } from "../../tofu/stack";
import { vmIdOf, withoutIndex } from "../../tofu/vm-address";
import type { Rollout } from "./rollout";
import { savePlan, unplanned, type StackPlan } from "./stack-plan";

/** Plans all of a stack, part of it or none, as the scope asks, and notes what turned out to be in step. */
export async function planInScope(rollout: Rollout, stack: Stack, isNeeded: boolean): Promise<StackPlan> {
  const { flags, roster, scope } = rollout;
  const changes = await scope.changesOf(stack);
  const named = [...scope.named].filter((id) => roster.stackOf(id) === undefined || roster.stackOf(id) === stack.name);
  if (scope.isPartial && named.length === 0) {
    const unchanged = flags.changed || isNeeded ? await changes.unchangedVms() : roster.countIn(stack.name);
    if (unchanged !== undefined) return unplanned(stack, { unplanned: unchanged });
  }

  const { configuration } = changes;
  const state = await changes.state();
  const planWhole = async (): Promise<StackPlan> =>
    recorded(await savePlan(rollout, stack, scope.replacing(stack)), changes, configuration?.applied ?? []);
  if (!configuration && flags.vm && !isNeeded) {
    const remedy = "It has modules or other files beside its JSON, so it is planned whole. Leave out --vm.";
    return unplanned(stack, { errors: [{ severity: "error", summary: "--vm cannot be used here", detail: remedy }] });
  }
  if (!scope.isPartial || !configuration) return planWhole();

  const changed = changes.changedIn(configuration, state);
  const here = new Set([...configuration.applied, ...state.addresses].flatMap((address) => vmIdOf(address) ?? []));
  const vms = new Set([
    ...named.filter((id) => here.has(id)),
    ...(flags.changed ? changed.flatMap((address) => vmIdOf(address) ?? []) : []),
  ]);
  if (vms.size === 0 && (changed.length === 0 || !(flags.changed || isNeeded))) {
    changes.record(state, new Map());
    return unplanned(stack, { unplanned: configuration.applied.filter(isFleetVm).length });
  }
  if (vms.size === here.size) return planWhole();

  const slice = sliceOf(configuration, state, changed, vms);
  if (slice.targets.size === 0) return planWhole();
  // The slice's folder borrows what `init` leaves in the stack's.
  await stack.ensureInitialized();
  const planned = await inSliceFolder(stack.folder, slice, (cwd, args) =>
    savePlan(rollout, stack, [...args, ...scope.replacing(stack)], cwd),
  );
  const stray = planned.plan && strayFrom(slice, planned.plan);
  if (!stray) return recorded({ ...planned, unplanned: slice.leftOut }, changes, slice.covered);
  if (flags.changed) return planWhole();
  const detail = `It cannot be planned without ${stray}. Leave out --vm.`;
  return unplanned(stack, { errors: [{ severity: "error", summary: "--vm cannot be used here", detail }] });
}

/** OpenTofu adds to the targets whatever the state says depends on something that goes. A slice would destroy it. */
function strayFrom({ targets }: Slice, { resource_changes }: Plan): string | undefined {
  return resource_changes.find(({ mode, address }) => mode === "managed" && !targets.has(withoutIndex(address)))
    ?.address;
}

async function recorded(planned: StackPlan, changes: StackChanges, covered: readonly string[]): Promise<StackPlan> {
  if (!planned.plan || planned.errors.length > 0) return planned;
  const pending = new Set([
    ...planned.changedOutputs.map((name) => `output.${name}`),
    ...planned.plan.resource_changes
      .filter(
        ({ address, previous_address = address, change }) =>
          change.actions.join() !== "no-op" || change.importing || previous_address !== address,
      )
      .flatMap(({ address, previous_address = address }) => [address, previous_address].map(withoutIndex)),
  ]);
  changes.record(await changes.state(), new Map(covered.map((address) => [address, !pending.has(address)])));
  const recordApply = async (): Promise<void> =>
    changes.record(await changes.currentState(), new Map(covered.map((address) => [address, true])));
  return { ...planned, recordApply };
}
