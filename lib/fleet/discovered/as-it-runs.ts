import { DISCOVER_AGAIN } from "../../inventory/running/match";
import type { RunningVm } from "../../inventory/vm-spec";
import type { Draft } from "../draft";
import { hostDisks } from "../guest-disks";
import { definedOf, mergePlacement } from "../placement";
import type { VmSettings } from "../settings";
import { runningDisks } from "./disks";
import { importProblems } from "./hardware";
import { placementAsItRuns } from "./placement";

export interface Settled {
  readonly draft: Draft;
  readonly problems: readonly string[];
}

/** Fills in what NetBox does not say about a VM that runs. */
export function asItRuns(given: Draft, running: RunningVm, own: VmSettings): Settled {
  const isAdopted = given.importUuid !== undefined;
  const { draft, problems } = isAdopted ? takenOver(given, running, own) : { draft: given, problems: [] };
  const { placement, ignored } = placementAsItRuns(draft.placement, running.machine, isAdopted);
  const keptNetworks = draft.interfaces.flatMap(({ id }, position) =>
    running.nics.some((nic) => nic?.interface === id && nic.isKept) ? `network_interface[${position}].network_id` : [],
  );
  const ignoreChanges = [...(draft.options.ignoreChanges ?? []), ...ignored, ...keptNetworks];
  // The provider deletes a TPM that it has not been told of.
  const hardware = { ...draft.options.hardware, ...(running.machine.tpm && { tpm: true }) };
  return { draft: { ...draft, placement, options: { ...draft.options, hardware, ignoreChanges } }, problems };
}

/** With its own disks and NIC order, and without the fleet's defaults, which are for new VMs. */
function takenOver(draft: Draft, { machine, nics }: RunningVm, own: VmSettings): Settled {
  const { spec, options } = draft;
  const follows = (block: string): boolean => !options.ignoreChanges?.includes(block);
  const disks = runningDisks(spec, draft.disks, machine);
  const origin = { kind: "adopted", disks: disks.existing } as const;
  const order = nics.map((nic) => nic?.interface);
  const place = (id: number): number => (order.includes(id) ? order.indexOf(id) : order.length);
  const hardware = { ...definedOf(spec.hardware), ...definedOf(own.hardware) };
  const adopted: Draft = {
    ...draft,
    origin,
    interfaces: spec.interfaces.toSorted((a, b) => place(a.id) - place(b.id)),
    disks: disks.slots,
    host: { ...draft.host, disks: hostDisks(disks.slots, origin) },
    placement: mergePlacement(spec.placement, own.placement),
    options: { ...options, hardware },
  };

  const unrecorded = [
    ...(follows("disk") ? disks.unrecorded : []),
    ...(follows("network_interface") ? machine.nics.filter((_, position) => !nics[position]) : []),
  ];
  const problems = [
    ...importProblems(machine, hardware),
    ...disks.problems,
    ...unrecorded.map(
      ({ label }) =>
        `it has ${label} in vCenter, and NetBox does not. Record it under that name or, if it is gone, ${DISCOVER_AGAIN}.`,
    ),
  ];
  return { draft: adopted, problems };
}
