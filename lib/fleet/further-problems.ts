import { VSPHERE_LIMITS } from "../input/limits";
import type { Problem } from "../inventory/problem";
import type { InterfaceSpec, VmSpec } from "../inventory/vm-spec";
import { settleVm, type FleetContext, type VmProblem } from "./blueprint";

/** What takes the place of a value that the inventory could not read. */
interface StandIn {
  readonly name: string;
  readonly cpus: number;
  readonly memoryMiB: number;
  readonly diskGiB: number;
}

/** As unlike as can be. A problem that a VM has with both owes nothing to either. Any usual socket divides 960 CPUs. */
const STAND_INS: readonly StandIn[] = [
  { name: "unknown-a", cpus: 1, memoryMiB: 1024, diskGiB: 1 },
  {
    name: "unknown-b",
    cpus: VSPHERE_LIMITS.cpus,
    memoryMiB: VSPHERE_LIMITS.memoryMiB,
    diskGiB: VSPHERE_LIMITS.diskGiB,
  },
];

/** The checks that the inventory and the fleet both make, in each one's words. */
const TOLD_TWICE = [/do not fill sockets/, /datastore of its own/, /^(vSphere )?name /, /^folder /];

/**
 * What else the fleet would find in the VMs that the inventory rejected, such as a missing template. Without it, those
 * problems would show only once the others are mended.
 */
export function furtherProblems(
  rejected: readonly VmSpec[],
  known: readonly Problem[],
  context: FleetContext,
): Problem[] {
  const told = new Set(known.flatMap((problem) => topicsOf(problem.vm?.id, problem)));
  return rejected.flatMap((spec) => {
    const [first = [], second = []] = STAND_INS.map((standIn) => problemsOf(completed(spec, standIn), context));
    return first
      .filter(({ where, message }) => second.some((other) => other.where === where && other.message === message))
      .filter((problem) => !topicsOf(spec.id, problem).some((topic) => told.has(topic)))
      .map((problem) => ({ ...problem, vm: { id: spec.id, name: spec.name, url: spec.url } }));
  });
}

/** A problem of an interface or a disk begins with the field at fault. */
function topicsOf(id: number | undefined, { where, message }: VmProblem): string[] {
  const shared = TOLD_TWICE.filter((pattern) => pattern.test(message)).map(({ source }) => source);
  return [...shared, ...(where ? [`${where} ${message.split(" ", 1)[0]}`] : [])].map((topic) => `${id} ${topic}`);
}

function problemsOf(spec: VmSpec, context: FleetContext): VmProblem[] {
  try {
    const result = settleVm(spec, context);
    return Array.isArray(result) ? result : [];
  } catch {
    // The user's callbacks were written for valid VMs. What they throw shows once this one is mended.
    return [];
  }
}

function completed(spec: VmSpec, { name, cpus, memoryMiB, diskGiB }: StandIn): VmSpec {
  const none: InterfaceSpec = { id: 0, name: "eth0", mac: "", network: "" };
  const interfaces = spec.interfaces.length > 0 ? spec.interfaces : [none];
  return {
    ...spec,
    vsphereName: spec.vsphereName || name,
    os: spec.os || name,
    cpus: spec.cpus || cpus,
    memoryMiB: spec.memoryMiB || memoryMiB,
    disks: spec.disks.map((disk) => ({ ...disk, sizeGiB: disk.sizeGiB || diskGiB })),
    interfaces: interfaces.map((nic) => ({
      ...nic,
      mac: nic.mac || "02:00:00:00:00:00",
      network: nic.network || name,
    })),
  };
}
