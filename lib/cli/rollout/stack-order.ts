import pLimit from "p-limit";

/**
 * Does the work for each item once it is done for those that the item waits for, `jobs` at a time.
 * An error is thrown only when nothing runs any more, so that no OpenTofu is left behind.
 */
export async function eachInOrder<Item, Result>(
  items: readonly Item[],
  { jobs, waitsFor = () => [] }: { readonly jobs: number; readonly waitsFor?: (item: Item) => readonly Item[] },
  work: (item: Item, earlier: readonly Result[]) => Promise<Result>,
): Promise<Result[]> {
  const limit = pLimit(jobs);
  const started = new Map<Item, Promise<Result>>();
  const start = (item: Item): Promise<Result> => {
    const result =
      started.get(item) ?? Promise.all(waitsFor(item).map(start)).then((earlier) => limit(() => work(item, earlier)));
    started.set(item, result);
    return result;
  };
  const results = items.map(start);
  await Promise.allSettled(results);
  return Promise.all(results);
}
