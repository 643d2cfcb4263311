import { createHash } from "node:crypto";
import type { BlockJson } from "./block-json";

// For each reference to a data source, OpenTofu decodes the whole object again, and parses its long address a dozen
// times. A local with a short name costs a fraction of that.

const LOOKUP = String.raw`data\.vsphere_\w+\.[\w-]+(?:\.\w+|\[\d+\])+`;
const WHOLE_VALUE = new RegExp(String.raw`^\$\{(${LOOKUP})\}$`);
const IN_EXPRESSION = new RegExp(String.raw`(?<![\w.-])${LOOKUP}`, "g");

/** From this many VMs on, a stack is written to plan fast. In a smaller one that is not worth a less readable output. */
export const LARGE_STACK_VMS = 40;

/** A stack's JSON in which the VMs read the values of lookups through locals. It plans the same. */
export function withSharedLookups(json: BlockJson): BlockJson {
  const resource = (json.resource ?? {}) as BlockJson;
  const vms = resource.vsphere_virtual_machine ?? {};
  if (Object.keys(vms).length < LARGE_STACK_VMS) return json;

  const names = new Map<string, string>();
  const localFor = (lookup: string): string => {
    if (!names.has(lookup))
      names.set(lookup, `lookup_${createHash("sha256").update(lookup).digest("hex").slice(0, 10)}`);
    return `local.${names.get(lookup)}`;
  };
  const shorten = (value: unknown, key: string): unknown => {
    if (typeof value === "string") {
      // Any other text may be a user's, and only look like a reference.
      if (key === "condition")
        return value.replace(IN_EXPRESSION, (lookup) => (names.has(lookup) ? localFor(lookup) : lookup));
      const lookup = value.startsWith("${data.v") ? WHOLE_VALUE.exec(value)?.[1] : undefined;
      return lookup ? `\${${localFor(lookup)}}` : value;
    }
    if (typeof value !== "object" || value === null || key === "ignore_changes" || key === "//") return value;
    if (Array.isArray(value)) return value.map((item) => shorten(item, key));
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, shorten(item, name)]));
  };

  const shortened = shorten(vms, "");
  const locals = Object.fromEntries([...names].map(([lookup, name]) => [name, `\${${lookup}}`]));
  return {
    ...json,
    locals: { ...(json.locals as BlockJson), ...locals },
    resource: { ...resource, vsphere_virtual_machine: shortened },
  };
}
