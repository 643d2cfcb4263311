/** By each key in turn. The order owes nothing to the machine's locale, so a file is the same wherever it is written. */
export function sortedBy<T>(items: Iterable<T>, ...keys: readonly ((item: T) => string | number)[]): T[] {
  return [...items].sort((a, b) => {
    const key = keys.find((of) => of(a) !== of(b));
    return key ? (key(a) < key(b) ? -1 : 1) : 0;
  });
}

export function byName<T extends { readonly name: string; readonly id: string }>(items: Iterable<T>): T[] {
  return sortedBy(
    items,
    ({ name }) => name,
    ({ id }) => id,
  );
}
