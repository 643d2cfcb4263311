import { isBlank, toNumber } from "../../input/values";
import type { DiscoveredDisk } from "../../vcenter/discovery";
import { toCpus, toMemoryMiB, type SizeRules } from "../checks/sizes";
import type { VmCheck } from "../checks/vm-check";
import { isWrittenByNetboxSync } from "../sync-tools";

const MIB = 2 ** 20;

/** As the provider reads it. */
export function wholeGiB({ bytes }: DiscoveredDisk): number {
  return Math.ceil(bytes / MIB / 1024);
}

/** Whether a tool could have written this size for these disks: rounded either way, with 1000 or 1024 MB to the GB. */
export function isSizeOf(disks: readonly DiscoveredDisk[], value: unknown, { diskUnit }: SizeRules): boolean {
  const size = toNumber(value) ?? NaN;
  const sum = (round: (gibibytes: number) => number): number =>
    disks.reduce((total, { bytes }) => total + round(bytes / MIB / 1024), 0);
  const [least, exact, most] = [sum(Math.floor), sum(Number), sum(Math.ceil)];
  const isRounded = (gibibytes: number): boolean =>
    Number.isInteger(gibibytes) && gibibytes >= least && gibibytes <= most;
  if (diskUnit === "GB") return isRounded(size);
  // netbox-sync rounds down twice.
  return [1000, 1024].some((base) => isRounded(size / base) || Math.abs(size - exact * base) < 2 * disks.length);
}

export function checkCpus(check: VmCheck): number | undefined {
  const { vcpus } = check.vm.raw;
  if (!check.machine || !isBlank(vcpus)) return check.attempt(() => toCpus(vcpus));
  check.asItRuns.add("cpus");
  return check.machine.cpus;
}

/** Applied as it stands, a size that netbox-sync converted would reboot the VM smaller after every sync. */
export function checkMemory(check: VmCheck): number | undefined {
  const { vm, machine, rules } = check;
  const { memoryBase } = rules.sizes;
  const size = toNumber(vm.raw.memory) ?? NaN;
  const isSynced = isWrittenByNetboxSync(vm);
  const original = memoryBase === 1024 ? undefined : beforeConversion(size);
  // Nobody types 3906 for a round 4000.
  const isConverted = original !== undefined && (isSynced || (size % 4 !== 0 && original % 100 === 0));

  if (machine) {
    // Where both readings are possible, so is a resize since the discovery.
    if (isBlank(vm.raw.memory) || (size === machine.memoryMiB && isConverted)) check.asItRuns.add("memory");
    if (isBlank(vm.raw.memory) || isMemoryOf(machine.memoryMiB, size)) return machine.memoryMiB;
  }
  if (memoryBase === 1000 && isSynced && original !== undefined) return original;
  if (memoryBase === undefined && original !== undefined && (isConverted || size % 1000 === 0)) {
    if (isConverted) check.asItRuns.add("memory");
    check.warn(
      `memory is ${size}, which is how netbox-sync writes ${original} MiB. ` +
        (isConverted ? "An existing VM keeps the memory that it has. " : `It is taken as ${size} MiB. `) +
        "Set `units.memoryBase` to 1000 if that is meant, or else to 1024.",
    );
  }
  return check.attempt(() => toMemoryMiB(vm.raw.memory, rules.sizes));
}

function isMemoryOf(mebibytes: number, size: number): boolean {
  return size === mebibytes || Math.abs(size - (mebibytes * 1000) / 1024) < 1;
}

/** The MiB that give this size when they are multiplied by 1000 ÷ 1024, unless it is a round number of MiB itself. */
function beforeConversion(size: number): number | undefined {
  if (!(size > 0) || (size % 128 === 0 && size % 125 !== 0)) return undefined;
  const mebibytes = Math.round((size * 1024) / 1000 / 4) * 4;
  return isMemoryOf(mebibytes, size) && mebibytes !== size ? mebibytes : undefined;
}
