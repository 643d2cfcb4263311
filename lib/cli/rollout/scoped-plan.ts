import type { Plan } from "../../review/plan-schema";
import { BUILD_VARIABLE } from "../../stack-names";
import { isFleetVm } from "../../tofu/partial/configuration";
import { sliceOf, type Slice } from "../../tofu/partial/slice";
import { inSliceFolder } from "../../tofu/partial/slice-folder";
import type { StackChanges } from "../../tofu/partial/stack-changes";
import type { StoredState } from "../../tofu/partial/stored-state";
import type { Stack } from "../../tofu/stack";
import { VM_TYPE, vmIdOf, withoutIndex } from "../../tofu/vm-address";
import type { Rollout } from "./rollout";
import { savePlan, unplanned, type StackPlan } from "./stack-plan";

/**
 * Plans all of a stack, part of it or none, as the scope asks, and notes what turned out to be in step.
 * @param isNeeded other stacks need it, so its changes are planned whichever VMs are named
 */
export async function planInScope(rollout: Rollout, stack: Stack, isNeeded: boolean): Promise<StackPlan> {
  const { flags, roster, scope } = rollout;
  const takesChanges = flags.changed === true || isNeeded;
  const named = [...scope.named].filter((id) => (roster.stackOf(id) ?? stack.name) === stack.name);
  const isUnnamed = scope.isPartial && named.length === 0;
  if (isUnnamed && !takesChanges) return unplanned(stack, { unplanned: roster.countIn(stack.name) });
  const changes = await scope.changesOf(stack);
  const unchanged = isUnnamed ? await changes.unchangedVms() : undefined;
  if (unchanged !== undefined) return unplanned(stack, { unplanned: unchanged });

  const { configuration } = changes;
  const state = await changes.state();
  const args = buildArguments(scope.rebuiltIn(stack), changes, state);
  const planWhole = async (): Promise<StackPlan> =>
    recorded(await savePlan(rollout, stack, args), changes, configuration?.applied ?? []);
  const orWhole = (why: string): Promise<StackPlan> | StackPlan =>
    takesChanges ? planWhole() : unplanned(stack, { errors: [{ severity: "error", summary: "", detail: why }] });
  if (!scope.isPartial) return planWhole();
  if (!configuration) return orWhole("This stack has modules or other files, and is planned whole. Leave out --vm.");

  const changed = changes.changedIn(configuration, state);
  const here = new Set([...configuration.applied, ...state.addresses].flatMap((address) => vmIdOf(address) ?? []));
  const vms = new Set([
    ...named.filter((id) => here.has(id)),
    ...(flags.changed ? changed.flatMap((address) => vmIdOf(address) ?? []) : []),
  ]);
  if (vms.size === 0 && (changed.length === 0 || !takesChanges)) {
    changes.record(state, new Map());
    return unplanned(stack, { unplanned: configuration.applied.filter(isFleetVm).length });
  }
  if (vms.size === here.size) return planWhole();

  const slice = sliceOf(configuration, state, changed, vms);
  if (slice.lacks) return orWhole(alsoNeeded(slice.lacks));
  // The slice's folder borrows what `init` leaves in the stack's.
  await stack.ensureInitialized();
  const planned = await inSliceFolder(stack.folder, slice, (cwd, own) =>
    savePlan(rollout, stack, [...own, ...args], cwd),
  );
  const stray = planned.plan && strayFrom(slice, planned.plan);
  return stray
    ? orWhole(alsoNeeded(stray))
    : recorded({ ...planned, unplanned: slice.leftOut }, changes, slice.covered);
}

/** Asks for the rebuilds, and lets the VMs that are sure to be built have what only a new VM may. */
function buildArguments(rebuilt: readonly string[], changes: StackChanges, state: StoredState): string[] {
  const replacements = rebuilt.map((address) => `-replace=${address}`);
  if (!changes.declares(BUILD_VARIABLE)) return replacements;
  const unbuilt =
    changes.configuration?.applied.filter((vm) => isFleetVm(vm) && state.instancesOf(vm).length === 0) ?? [];
  // A VM that is moved in, as from a loop, is in the state under another address.
  const moved = new Set(changes.configuration?.directives.flatMap(({ subjects }) => subjects));
  const names = [...rebuilt, ...unbuilt.filter((vm) => !moved.has(vm))].map((vm) => vm.slice(VM_TYPE.length + 1));
  return names.length > 0 ? [...replacements, `-var=${BUILD_VARIABLE}=${names.join(",")}`] : replacements;
}

function alsoNeeded(address: string): string {
  const id = vmIdOf(address);
  return id === undefined
    ? `These VMs cannot be planned without ${address}. Leave out --vm.`
    : `These VMs cannot be planned without VM ${id}. Add --vm ${id}, or leave out --vm.`;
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
