import type { Problem } from "../../inventory/problem";
import { wholeGiB } from "../../inventory/running/sizes";
import type { RunningVm } from "../../inventory/vm-spec";
import { shownName } from "../../vsphere-name";
import type { Draft } from "../draft";
import type { HeldVm } from "../hold";
import { diskPairs } from "./resizes";

type Comparison = readonly [subject: string, wanted: string | number | undefined, found: string | number | undefined];

/** Where NetBox, with the fleet's props, and the discovery disagree. */
export function differencesOf(drafts: readonly Draft[]): Problem[] {
  return drafts.flatMap((draft) => {
    const { id, name, url, status, running } = draft.spec;
    const missing = status === "staged" ? [] : [`it is ${status} in NetBox, and was not found in vCenter.`];
    const messages = running ? disagreements(draft, running) : missing;
    return messages.map((message) => ({ vm: { id, name, url }, message }));
  });
}

/** The problems of such a record say how to get it built, which is the wrong remedy for a VM that is gone or renamed. */
export function unmatchedOf(held: readonly HeldVm[]): Problem[] {
  return held.flatMap(({ spec: { id, name, url, status, running } }) => {
    const message = `it is ${status} in NetBox, and could not be matched to a VM in vCenter.`;
    return running || status === "staged" ? [] : { vm: { id, name, url }, message };
  });
}

function disagreements(draft: Draft, { machine, nics }: RunningVm): string[] {
  const { spec, placement, interfaces } = draft;
  const nicOf = (id: number): number => nics.findIndex((nic) => nic?.interface === id);
  const disks = diskPairs(draft, machine);
  const comparisons: Comparison[] = [
    ["the name", spec.vsphereName, machine.name],
    ["the number of CPUs", spec.cpus, machine.cpus],
    ["the memory", `${spec.memoryMiB} MiB`, `${machine.memoryMiB} MiB`],
    ["the cluster", placement.cluster, machine.cluster],
    ["the host", placement.host, machine.host],
    ["the resource pool", placement.resourcePool, shownName(machine.pool ?? "")],
    ["the folder", placement.folder, shownName(machine.folder)],
    ["the datastore", placement.datastore, machine.datastore],
    ["the datastore cluster", placement.datastoreCluster, machine.datastoreCluster],
    ["the number of disks", spec.asItRuns?.includes("disks") ? undefined : disks.length, machine.disks.length],
    ...disks.map(({ name, sizeGiB, running }): Comparison => [
      name,
      running && `${sizeGiB} GiB`,
      running && `${wholeGiB(running)} GiB`,
    ]),
    ["the number of NICs", interfaces.length, machine.nics.length],
    ...interfaces.map(({ id, name, network }): Comparison => {
      const nic = machine.nics[nicOf(id)];
      return [`the port group of ${name}`, nic && network, nic?.portGroup];
    }),
  ];
  const messages = comparisons
    .filter(([, wanted, found]) => wanted !== undefined && wanted !== found)
    .map(([subject, wanted, found]) => `${subject} is ${wanted} in NetBox, and ${found || "none"} in vCenter.`);
  const isAsRecorded = spec.status === "failed" || (spec.treatment === "build") === (machine.power === "on");
  return isAsRecorded ? messages : [...messages, `it is ${spec.status} in NetBox, and ${machine.power} in vCenter.`];
}
