import type { Construct } from "constructs";

/** The child of `scope` with this id, made on first use. */
export function singleton<T extends Construct>(scope: Construct, id: string, make: (id: string) => T): T {
  return (scope.node.tryFindChild(id) as T | undefined) ?? make(id);
}
