/** Leaves out what is `undefined`, so that spreading the result over defaults keeps them. */
export function compact<T extends object>(object: T): T {
  const result: Partial<T> = {};
  for (const key in object) if (object[key] !== undefined) result[key] = object[key];
  return result as T;
}
