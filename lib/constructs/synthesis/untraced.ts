/**
 * Runs a binding's constructor with no stack traces taken. Each of a resource's nested blocks would keep a full one, for
 * error messages that name only this library: that is a third of the time and memory of a large fleet.
 */
export function untraced<T>(construct: () => T): T {
  const original = Object.getOwnPropertyDescriptor(Error, "captureStackTrace");
  // Frozen intrinsics refuse this, and are merely slower.
  if (!original || !Reflect.set(Error, "captureStackTrace", () => undefined)) return construct();
  try {
    return construct();
  } finally {
    Object.defineProperty(Error, "captureStackTrace", original);
  }
}
