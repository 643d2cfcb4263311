import { z } from "zod";
import { batchesOf } from "../client/properties";
import type { RestClient } from "../client/rest";
import type { Reference } from "../client/soap";
import type { DiscoveredTagCategory, DiscoveredVm } from "../discovery";
import { sortedBy } from "./sorted";

export interface Tags {
  readonly categories: readonly DiscoveredTagCategory[];
  /** By the VM's id. */
  readonly ofVm: ReadonlyMap<string, DiscoveredVm["tags"]>;
}

/** VMware advises against asking about more at once. */
const VMS_IN_A_QUERY = 2000;

const texts = z.array(z.string()).nullish();
const category = z.object({
  id: z.string(),
  name: z.string(),
  cardinality: z.string().optional(),
  associable_types: texts,
});
const tag = z.object({ id: z.string(), name: z.string(), category_id: z.string() });
const attachments = z.array(z.object({ object_id: z.object({ id: z.string() }), tag_ids: texts }));

export async function readTags(rest: RestClient, vms: readonly Reference[]): Promise<Tags> {
  const [categories, tags] = await Promise.all([
    rest.readAll("/cis/tagging/category", category),
    rest.readAll("/cis/tagging/tag", tag),
  ]);
  const queries = batchesOf(tags.length > 0 ? vms : [], VMS_IN_A_QUERY).map((batch) =>
    rest.query("/cis/tagging/tag-association", "list-attached-tags-on-objects", { object_ids: batch }, attachments),
  );
  const attached = (await Promise.all(queries)).flatMap((answer) => answer ?? []);

  const categoryNames = new Map(categories.map(({ id, name }) => [id, name]));
  const byId = new Map(
    tags.map(({ id, name, category_id }) => [id, { category: categoryNames.get(category_id) ?? "", name }]),
  );
  const tagsWith = (ids: readonly string[]): DiscoveredVm["tags"] =>
    sortedBy(
      ids.flatMap((id) => byId.get(id) ?? []),
      (one) => one.category,
      (one) => one.name,
    );
  return {
    categories: sortedBy(categories, ({ name }) => name).map(({ id, name, cardinality, associable_types: types }) => ({
      name,
      multiple: cardinality === "MULTIPLE",
      forVms: !types?.length || types.some((type) => /(^|:)VirtualMachine$/.test(type)),
      tags: tags.flatMap((one) => (one.category_id === id ? [one.name] : [])).sort(),
    })),
    ofVm: new Map(attached.map(({ object_id, tag_ids }) => [object_id.id, tagsWith(tag_ids ?? [])])),
  };
}
