import { z } from "zod";
import { problemsIn, flag, ids, options, placement, text, texts, type Shape } from "../../fleet/setting-schemas";
import { closed } from "../../input/closed-object";
import { UserError } from "../../user-error";
import type { FleetProps } from "./fleet-props";

// Most apps run with no type check, and a misspelt `fromLoop` or `forget` would be silently dropped.

export const callback = z.custom((value) => typeof value === "function", "expected a function");
const object = z.custom((value) => typeof value === "object" && value !== null, "expected an object");
const having = (key: string) => (value: unknown) => typeof value === "object" && value !== null && key in value;
const selection = z.union([ids, callback], "expected NetBox ids or a function");
const allOrSome = z.union([flag, texts], "expected true or a list of names");

const fleet = {
  ...options,
  inventory: z.custom(having("vms"), "expected what loadInventory gives. Await fetchInventory"),
  datacenter: text,
  templates: z.record(
    text,
    z.union(
      [text, callback, z.custom(having("name")), z.custom(having("templateId"))],
      "expected a name, a template or a function",
    ),
  ),
  guest: z.unknown(),
  operatingSystems: z.array(object),
  userData: z.enum(["cloudinit_config", "inline"]),
  placement,
  perVm: callback,
  customize: callback,
  clusters: object,
  datastores: object,
  switches: object,
  networks: object,
  vsphereTags: z.strictObject({ category: text }),
  customAttributes: z.record(text, z.union([text, callback], "expected a field's name or a function")),
  existing: closed({ folders: allOrSome, tags: flag, customAttributes: allOrSome }),
  mandatoryAntiAffinity: flag,
  adopt: z.union([z.literal("discovered"), ids, callback], 'expected "discovered", NetBox ids or a function'),
  fromLoop: z.strictObject({ vms: selection, resource: text.regex(/^[\w-]+$/).optional(), diskLabel: text.optional() }),
  forget: ids,
  releasedDisks: z.array(
    z.strictObject({
      vm: z.int(),
      disk: z.int(),
      action: z.enum(["delete", "keep", "detach"]),
      slot: z.int().nonnegative().optional(),
    }),
  ),
  rescue: z.record(text.regex(/^\d+$/), z.strictObject({ datastore: text, path: text })),
  protect: flag,
  buildStatuses: z.array(text.regex(/^[\w -]+$/, "expected a status, such as staged")).min(1),
  ansibleInventory: z.union([text, z.literal(false)], "expected a file name or false"),
  guestRecords: text,
  provider: object,
  share: callback,
} satisfies Shape<FleetProps>;

/** @param others - the props of a construct that holds the fleet */
export function checkFleetProps(path: string, props: FleetProps, others: z.ZodRawShape = {}): void {
  const schema = closed({ ...fleet, ...others });
  const missing = (["inventory", "templates"] as const).filter((name) => props[name] === undefined);
  const problems = [
    ...problemsIn("props", schema, props),
    ...missing.map((name) => `props.${name} is missing. Give it.`),
  ];
  if (problems.length > 0) throw new UserError(problems.map((problem) => `${path}: ${problem}`).join("\n"));
}
