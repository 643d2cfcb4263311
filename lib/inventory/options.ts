import { z } from "zod";
import { closed } from "../input/closed-object";
import { UserError } from "../user-error";
import type { Conventions } from "./conventions/conventions";
import { defaultConventions } from "./conventions/defaults";
import type { InvalidVmPolicy } from "./inventory";
import { SELECTABLE, type Selection, type VmPredicate } from "./selection";
import type { Treatment } from "./vm-spec";

/** How to read the sizes in an input. */
export interface Units {
  /**
   * The unit of disk sizes. It must agree with NetBox's version, where the input has one.
   * @default - GB in keyed files and up to NetBox 4.0, MB from 4.1
   */
  readonly disk?: "GB" | "MB";
  /**
   * How many MB make a GB of disk, for a size that is a whole number of GB either way, such as 512000.
   * @default - such a size is refused
   */
  readonly diskBase?: 1000 | 1024;
  /**
   * How many MB make a GB of memory. With 1000, 4000 means 4096 MiB.
   * @default - 1024, but a size that netbox-sync may have converted resizes no VM
   */
  readonly memoryBase?: 1000 | 1024;
}

/** How an input is read, and which of its VMs count. */
export interface InventoryOptions {
  /**
   * Where this site keeps what NetBox has no field for.
   * @default - `defaultConventions`, for each that is not given
   */
  readonly conventions?: Partial<Conventions>;
  /**
   * The VMs to manage. The others are not checked.
   * @default - all
   */
  readonly select?: Selection | VmPredicate;
  /**
   * What further statuses mean, or what NetBox's own mean here.
   * @default - NetBox's own statuses are known, and any other is a problem
   */
  readonly statuses?: Readonly<Record<string, Treatment>>;
  /**
   * What the input's sizes are counted in, where it does not say.
   * @default - see each unit
   */
  readonly units?: Units;
  /**
   * What to do about a VM that has problems. A problem in the input as a whole always throws.
   * @default "fail"
   */
  readonly onInvalid?: InvalidVmPolicy;
  /**
   * What decides the order of a VM's NICs: its interfaces' names, or their ids in NetBox. Under `"id"`, neither a
   * rename nor a new interface moves a NIC.
   * @default "name"
   */
  readonly interfaceOrder?: "name" | "id";
  /**
   * The file that `netbox-vsphere discover` wrote. Records are matched to the VMs in it, what NetBox does not say about
   * those comes from there, and a `Fleet` checks every name against it.
   * @default - nothing is known of vCenter
   */
  readonly discovery?: string;
}

const callback = z.custom((value) => typeof value === "function", "expected a function");
const names = z.union([z.string(), z.number(), z.array(z.union([z.string(), z.number()]))], "expected names or ids");
const base = z.literal([1000, 1024]);
const each = (keys: readonly string[], schema: z.ZodType): z.ZodRawShape =>
  Object.fromEntries(keys.map((key) => [key, schema]));

const shape = {
  conventions: closed(each(Object.keys(defaultConventions), callback)),
  select: z.preprocess(
    (select) => (typeof select === "function" ? { where: select } : select),
    closed({ ...each(SELECTABLE, names), where: callback }),
  ),
  statuses: z.record(z.string(), z.enum(["build", "hold", "skip", "destroy"])),
  units: closed({ disk: z.enum(["GB", "MB"]), diskBase: base, memoryBase: base }),
  discovery: z.string("expected the path of a file, such as discovery.json").min(1),
  onInvalid: z.enum(["fail", "defer", "skip", "hold"]),
  interfaceOrder: z.enum(["name", "id"]),
};

/** A misspelt option would otherwise select every VM, or place it by the defaults. */
export function checkOptions(options: InventoryOptions, checkedElsewhere: readonly string[] = []): void {
  const schema = closed({ ...shape, ...each(checkedElsewhere, z.unknown()) });
  const issues = schema.safeParse(options).error?.issues ?? [];
  const lines = issues.map(({ path, message }) => `${["options", ...path].join(".")}: ${message}`);
  if (lines.length > 0) throw new UserError(lines.join("\n"));
}
