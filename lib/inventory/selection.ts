import type { VmRecord } from "./records";
import type { NamedObject } from "./vm-spec";

/** Says whether a VM is to be managed. It is asked before the record is checked. */
export type VmPredicate = (vm: VmRecord) => boolean;

/** A name or slug in any case, or an id. Of a list, any one may match. */
export type Selector = string | number | readonly (string | number)[];

/** A VM is selected when everything that is given here holds. */
export interface Selection {
  /**
   * Its platform in NetBox, such as `"freebsd-14"`.
   * @default - any
   */
  readonly platform?: Selector;
  /**
   * Its tenant in NetBox.
   * @default - any
   */
  readonly tenant?: Selector;
  /**
   * Its site in NetBox.
   * @default - any
   */
  readonly site?: Selector;
  /**
   * Its cluster in NetBox, whatever vCenter calls that.
   * @default - any
   */
  readonly cluster?: Selector;
  /**
   * Its role in NetBox.
   * @default - any
   */
  readonly role?: Selector;
  /**
   * A tag that it has. Of a list, one is enough.
   * @default - any
   */
  readonly tag?: Selector;
  /**
   * A test of your own, for what the other keys cannot say.
   * @default - none
   */
  readonly where?: VmPredicate;
}

export const SELECTABLE = ["platform", "tenant", "site", "cluster", "role", "tag"] as const;

export function toPredicate(selection: Selection | VmPredicate = {}): VmPredicate {
  if (typeof selection === "function") return selection;
  const tests = SELECTABLE.flatMap((key): VmPredicate[] => {
    const selector = selection[key];
    if (selector === undefined) return [];
    const matches = matcher(selector);
    return [(vm) => (key === "tag" ? vm.tags.some(matches) : matches(vm[key]))];
  });
  if (selection.where) tests.push(selection.where);
  return (vm) => tests.every((test) => test(vm));
}

function matcher(selector: Selector): (object?: NamedObject) => boolean {
  const wanted = new Set<unknown>([selector].flat().map((one) => (typeof one === "string" ? one.toLowerCase() : one)));
  return ({ id, name, slug } = {}) => [id, name?.toLowerCase(), slug?.toLowerCase()].some((key) => wanted.has(key));
}
