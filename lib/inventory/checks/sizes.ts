import { VSPHERE_LIMITS } from "../../input/limits";
import { isBlank, show, toNumber } from "../../input/values";
import { UserError } from "../../user-error";
import type { Input } from "../formats/input";
import type { Units } from "../options";

/** Below this, a number is far more often GB than MB. */
const LEAST_MEMORY_MIB = 128;
/** From here on, a number is far more often MB than GB. */
const SUSPECT_DISK_GB = 8000;

export interface SizeRules extends Units {
  /** The unit in force, where `disk` is only what the user said. */
  readonly diskUnit: "GB" | "MB";
}

export function sizeRules(netbox: Input["netbox"], units: Units = {}): SizeRules {
  if (!netbox) return { ...units, diskUnit: units.disk ?? "GB" };
  const [, major, minor] = /^v?(\d+)\.(\d+)/.exec(netbox.version ?? "") ?? [];
  if (major === undefined) {
    if (units.disk) return { ...units, diskUnit: units.disk };
    throw new UserError(
      "NetBox's version is not in the input, and disk sizes are in GB up to 4.0 but in MB from 4.1. " +
        'Save /api/status/ too, or set `units.disk` to "GB" or "MB".',
    );
  }
  const diskUnit = Number(major) * 1000 + Number(minor) >= 4001 ? "MB" : "GB";
  // An option that outlived an upgrade of NetBox would make every disk a thousand times as large.
  if (units.disk && units.disk !== diskUnit) {
    throw new UserError(
      `\`units.disk\` is "${units.disk}", but NetBox ${major}.${minor} gives ${diskUnit}. Remove it.`,
    );
  }
  return { ...units, diskUnit };
}

export function toCpus(value: unknown): number {
  const cpus = positiveInteger("vcpus", value, "CPUs");
  if (cpus <= VSPHERE_LIMITS.cpus) return cpus;
  throw new UserError(`vcpus is ${cpus}, and vSphere allows ${VSPHERE_LIMITS.cpus}. Give a count, not MHz.`);
}

export function toMemoryMiB(value: unknown, { memoryBase }: SizeRules): number {
  const size = positiveInteger("memory", value, "MB");
  if (size < LEAST_MEMORY_MIB) {
    throw new UserError(`memory is ${size} MB, too little to boot. If that means ${size} GB, write ${size * 1024}.`);
  }
  const mebibytes = memoryBase === 1000 && size % 125 === 0 ? (size / 125) * 128 : size;
  if (mebibytes > VSPHERE_LIMITS.memoryMiB) {
    throw new UserError(`memory is ${size} MB, more than vSphere's 24 TiB. Is that bytes or KB? Write it in MB.`);
  }
  // vSphere takes only multiples of 4.
  return Math.ceil(mebibytes / 4) * 4;
}

export function toDiskGiB(field: string, value: unknown, rules: SizeRules): number {
  const size = positiveInteger(field, value, rules.diskUnit);
  const found = `${field} is ${size} ${rules.diskUnit}`;
  const gibibytes = rules.diskUnit === "GB" ? size : fromMegabytes(size, found, rules.diskBase);
  if (rules.diskUnit === "GB" && size >= SUSPECT_DISK_GB && !rules.disk) {
    throw new UserError(
      `${found}, which looks like the MB of NetBox 4.1 and later. Write it in GB, or set \`units.disk\` to "MB"; ` +
        'if it is right, set it to "GB".',
    );
  }
  if (gibibytes <= VSPHERE_LIMITS.diskGiB) return gibibytes;
  throw new UserError(`${found}, more than vSphere's 62 TiB. Is that a smaller unit? Write it in ${rules.diskUnit}.`);
}

/** The base only settles a tie, so that setting it changes no disk that exists. */
function fromMegabytes(size: number, found: string, base?: number): number {
  if (size < 1000) throw new UserError(`${found}, less than 1 GB. If that means ${size} GB, write ${size}000.`);
  const [decimal, binary] = [size / 1000, size / 1024];
  if (Number.isInteger(decimal) && Number.isInteger(binary)) {
    if (base) return size / base;
    throw new UserError(
      `${found}, which is ${decimal} GB at 1000 MB each and ${binary} GB at 1024. Set \`units.diskBase\` to 1000 or 1024.`,
    );
  }
  if (Number.isInteger(decimal) || Number.isInteger(binary)) return Number.isInteger(decimal) ? decimal : binary;
  const next = Math.ceil(size / (base ?? 1000));
  throw new UserError(`${found}, which is not a whole number of GB. For ${next} GB, write ${next * (base ?? 1000)}.`);
}

function positiveInteger(field: string, value: unknown, unit: string): number {
  if (isBlank(value)) throw new UserError(`${field} is missing. Set it to a whole number of ${unit}.`);
  const number = toNumber(value);
  if (number !== undefined && Number.isInteger(number) && number > 0) return number;
  throw new UserError(`${field} is ${show(value)}. Make it a whole number of ${unit}, above zero and in digits alone.`);
}
