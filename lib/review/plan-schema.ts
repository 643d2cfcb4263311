import { z } from "zod";

const values = z.record(z.string(), z.unknown());

const resourceChange = z.object({
  address: z.string(),
  previous_address: z.string().optional(),
  module_address: z.string().optional(),
  mode: z.string(),
  type: z.string(),
  name: z.string(),
  index: z.union([z.string(), z.number()]).optional(),
  deposed: z.string().optional(),
  action_reason: z.string().optional(),
  change: z.object({
    actions: z.array(z.enum(["no-op", "create", "read", "update", "delete", "forget"])).min(1),
    before: values.nullish(),
    after: values.nullish(),
    after_unknown: z.unknown().optional(),
    before_sensitive: z.unknown().optional(),
    after_sensitive: z.unknown().optional(),
    replace_paths: z.array(z.array(z.unknown())).default([]),
    importing: z.object({}).optional(),
  }),
});

const stateResource = z.object({
  mode: z.string(),
  type: z.string(),
  name: z.string(),
  index: z.union([z.string(), z.number()]).optional(),
  values: values.default({}),
  sensitive_values: values.default({}),
});

const check = z.object({
  instances: z.array(z.object({ problems: z.array(z.object({ message: z.string() })).default([]) })).default([]),
});

const configuredResource = z.object({ address: z.string(), expressions: values.default({}) });

function rootModule<Resource extends z.ZodType>(resource: Resource): z.ZodType<z.output<Resource>[]> {
  return z
    .object({ root_module: z.object({ resources: z.array(resource).default([]) }).optional() })
    .optional()
    .transform((holder) => holder?.root_module?.resources ?? []);
}

/** As much of `tofu show -json` as a review needs. The state and the configuration become their lists of resources. */
export const planSchema = z.object({
  format_version: z.string().startsWith("1.", "only format 1 is known, so upgrade this package"),
  errored: z.boolean().default(false),
  variables: z.record(z.string(), z.object({ value: z.unknown().optional() })).default({}),
  resource_changes: z.array(resourceChange).default([]),
  resource_drift: z.array(resourceChange).default([]),
  checks: z.array(check).default([]),
  prior_state: z
    .object({ values: rootModule(stateResource) })
    .optional()
    .transform((state) => state?.values ?? []),
  configuration: rootModule(configuredResource),
});

export type Plan = z.output<typeof planSchema>;
export type ResourceChange = z.output<typeof resourceChange>;
