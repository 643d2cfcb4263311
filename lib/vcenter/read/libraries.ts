import { z } from "zod";
import type { RestClient } from "../client/rest";
import type { DiscoveredLibraryItem } from "../discovery";
import { byName, sortedBy } from "./sorted";

const library = z.object({ id: z.string(), name: z.string() });
const item = library.extend({ type: z.string().nullish() });

export async function readLibraryItems(rest: RestClient): Promise<DiscoveredLibraryItem[]> {
  const reads = (await rest.readAll("/content/library", library)).map(async (owner) => {
    const items = await rest.readAll("/content/library/item", item, `?library_id=${encodeURIComponent(owner.id)}`);
    return items.map(({ id, name, type }) => ({ library: owner.name, name, id, type: type ?? "" }));
  });
  return sortedBy(byName((await Promise.all(reads)).flat()), (found) => found.library);
}
