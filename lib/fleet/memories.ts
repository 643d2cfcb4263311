import { createHash } from "node:crypto";
import { ruleIdOf } from "./anti-affinity";
import type { Blueprint } from "./blueprint";
import { guardKeys } from "./guard-keys";
import type { Sketch } from "./hold";
import { pathOf } from "./name-clashes";
import { STRING_TOKEN } from "./token-markers";

/** What a state remembers of one VM. Users' state holds these names: never change one. */
export interface VmMemory {
  /** Its guard keys, separated by spaces. Empty once it is decommissioned. */
  readonly keys: string;
  /** Its name in vCenter. */
  readonly name: string;
  /** A digest of its datacenter, folder and name. */
  readonly path?: string;
  /** Its anti-affinity rule. */
  readonly rule?: string;
  /** The id of the interface that each NIC stands for. */
  readonly nics?: readonly number[];
  /** The boot disk's `size` before it got its present record, and under that record's id the size it had with it. */
  readonly boot?: Readonly<Record<string, number>>;
  /** Set where nothing is applied to the VM, so that its record may say anything for now. */
  readonly resting?: true;
  /** Whether it has been in `forget` and was not adopted since, so that its machine runs outside the state. */
  readonly forgotten?: boolean;
  /** The time of the plan that took all this from a held VM's record, for want of a memory of it. */
  readonly guessed?: string;
}

/** What to remember now, and which parts of it give way to what is remembered already. */
export interface Recollection {
  readonly memory: VmMemory;
  /** Paths into it, such as `.nics[0]`. An empty one stands for all of it. */
  readonly kept: readonly string[];
}

export function recollectionOf(name: string, blueprint: Blueprint): Recollection {
  const { spec, interfaces, disks, options, statedNics = 0 } = blueprint;
  const follows = (block: string): boolean => !options.ignoreChanges?.includes(block);
  const nics = follows("network_interface") ? interfaces.map(({ id }) => id) : [];
  const size = follows("disk") ? (disks[0]?.spec?.sizeGiB ?? 0) : undefined;
  const record = spec.diskIds[0] === undefined ? undefined : `disk-${spec.diskIds[0]}`;
  const boot = size === undefined ? {} : { size, ...(record && { [record]: size }) };
  const memory = { ...identityOf(name, blueprint), name: spec.vsphereName, path: pathDigest(blueprint), nics, boot };
  if (spec.treatment === "hold")
    return { memory: { ...memory, resting: true }, kept: [".name", ".path", ".nics", ".boot"] };

  const keptNics = nics.map((_, position) => `.nics[${position}]`).slice(statedNics);
  // A total size may grow freely. Whatever it was last is what a first virtual disk must match.
  const kept = [...keptNics, ...(record ? Object.keys(boot).map((key) => `.boot.${key}`) : [])];
  if (blueprint.origin?.kind === "adopted") return { memory, kept };
  return { memory: { ...memory, forgotten: false }, kept: [...kept, ".forgotten"] };
}

export function heldRecollection(name: string, sketch: Sketch): Recollection {
  return { memory: { ...identityOf(name, sketch), name: "" }, kept: [""] };
}

/** Its machine must be recognized until it is gone. */
export const DECOMMISSIONED: Recollection = { memory: { keys: "", name: "" }, kept: [".name"] };

export const FORGOTTEN: Recollection = { memory: { keys: "", name: "", forgotten: true }, kept: [] };

function pathDigest(blueprint: Blueprint): string {
  // A token's own text changes from one synthesis to the next.
  const path = pathOf(blueprint).replace(STRING_TOKEN, "token").toLowerCase();
  return createHash("sha256").update(path).digest("hex").slice(0, 12);
}

function identityOf(name: string, sketch: Sketch): Pick<VmMemory, "keys" | "rule"> {
  return { keys: guardKeys(name, sketch).staying.join(" "), rule: ruleIdOf(sketch) };
}
