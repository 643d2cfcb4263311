import type { Cidr } from "../../input/ip";

/** An address that an interface has been given, or would be. */
export interface OrderedAddress {
  readonly interface: string;
  /** With its prefix length. Before a write, the one that is free now. */
  readonly address: string;
  readonly primary: boolean;
  readonly dnsName?: string;
}

/** What `new` or `allocate` does about one VM. `--json` prints it as it is. */
export interface Order {
  /** Absent until NetBox has the VM. */
  readonly id?: number;
  readonly name: string;
  /** A `pending` order waits for a write. An `unchanged` one was finished by an earlier run. */
  readonly outcome: "pending" | "written" | "unchanged" | "failed";
  /** The other records that are made, in words. */
  readonly records: readonly string[];
  readonly addresses: readonly OrderedAddress[];
  /** What was left out, and why. */
  readonly notes: readonly string[];
}

export function primaryField({ family }: Cidr): "primary_ip4" | "primary_ip6" {
  return `primary_ip${family}`;
}
