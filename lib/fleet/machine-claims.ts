import type { Blueprint } from "./blueprint";
import type { Sketch } from "./hold";

/** Which records may stand for a machine, in all partitions. A forgotten one does not. */
export interface MachineClaims {
  readonly ids: readonly number[];
  /** Where each adopted VM is, or was, imported from. */
  readonly imports: readonly { readonly id: number; readonly path: readonly string[] }[];
}

export function machineClaims(
  vms: readonly Sketch[],
  decommissioned: readonly { readonly id: number }[],
): MachineClaims {
  return {
    ids: [...vms.map(({ spec }) => spec.id), ...decommissioned.map(({ id }) => id)].sort((a, b) => a - b),
    imports: vms.flatMap(({ spec, importPath }) => (importPath ? { id: spec.id, path: importPath } : [])),
  };
}

/** Whether its machine says which record it was built for. Any other is known by its UUID. */
export function bearsItsId({ guest, origin }: Blueprint): boolean {
  return guest !== undefined && origin === undefined;
}
