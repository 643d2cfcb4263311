import { ADDRESS_BITS, formatCidr, ipOf, withLength, type Cidr, type Ip } from "../../input/ip";
import { UserError } from "../../user-error";
import type { Query } from "../client";
import type { Editor } from "../editor";
import { gatewaysIn, gatewaysOfNeighbours } from "./gateways";
import { ADDRESSES, PREFIXES, RANGES, type AddressRow, type PrefixRow } from "./tables";

/** What is never handed out, beside what NetBox itself tells. */
export interface AddressRules {
  /** Hands out a subnet's first host too, which is usually its router. @default false */
  readonly useFirstHost?: boolean;
  /** Gateways that NetBox does not know of. */
  readonly avoid?: readonly Ip[];
}

/** An IP range, or a smaller prefix. */
interface Span {
  readonly first: bigint;
  readonly last: bigint;
  /** Whether NetBox's own endpoint passes over it. */
  readonly isSkipped: boolean;
}

/** A prefix, and which of its addresses a VM may have. NetBox itself would also give away gateways and ranges. */
export class Subnet {
  static async read(editor: Editor, prefix: PrefixRow, rules: AddressRules): Promise<Subnet> {
    const name = formatCidr(prefix.prefix);
    const inVrf = ({ vrf }: Pick<PrefixRow, "vrf">): boolean => vrf?.id === prefix.vrf?.id;
    const [holders, children, ranges] = await Promise.all([
      editor.list(PREFIXES, { contains: [name] }),
      editor.list(PREFIXES, { within: [name] }),
      editor.list(RANGES, { family: [prefix.prefix.family] }),
    ]);
    const subnet = new Subnet(prefix, rules, [
      ...children.filter(inVrf).map((child) => ({ ...boundsOf(child.prefix), isSkipped: false })),
      // From 4.3 NetBox has this flag, and gives away the ranges that lack it.
      ...ranges.filter(inVrf).map(({ start_address, end_address, mark_populated = true }) => ({
        first: start_address.value,
        last: end_address.value,
        isSkipped: mark_populated,
      })),
    ]);
    subnet.avoid(rules.avoid ?? []);
    subnet.avoid(gatewaysIn([prefix, ...holders.filter(inVrf)].map(({ custom_fields }) => custom_fields)));
    subnet.avoid(await gatewaysOfNeighbours(editor, await subnet.addresses(editor)));
    return subnet;
  }

  private readonly keptFree = new Map<bigint, string>();

  private constructor(
    readonly row: PrefixRow,
    { useFirstHost }: AddressRules,
    private readonly spans: readonly Span[],
  ) {
    const { first, last } = boundsOf(row.prefix);
    const isPointToPoint = last - first < 2n;
    if (!useFirstHost) this.keptFree.set(isPointToPoint ? first : first + 1n, "the subnet's first host");
    if (isPointToPoint) return;
    this.keptFree.set(first, "the network's own address");
    if (row.prefix.family === 4) this.keptFree.set(last, "the broadcast address");
  }

  get name(): string {
    return formatCidr(this.row.prefix);
  }

  avoid(gateways: readonly Ip[]): void {
    for (const { family, value } of gateways) {
      if (family === this.row.prefix.family) this.keptFree.set(value, "a gateway");
    }
  }

  /** The records in this prefix and its VRF. */
  async addresses(editor: Editor, query: Query = {}): Promise<AddressRow[]> {
    const rows = await editor.list(ADDRESSES, { parent: [this.name], ...query });
    return rows.filter(({ vrf }) => vrf?.id === this.row.vrf?.id);
  }

  /** What an address is, if it is a single one that no VM may have. */
  whyKeptFree({ value }: Ip): string | undefined {
    return this.keptFree.get(value);
  }

  allows(ip: Ip): boolean {
    return !this.keptFree.has(ip.value) && !this.spanAt(ip.value);
  }

  /** The lowest address that a VM may have. */
  nextFree(taken: readonly Ip[]): Cidr {
    const { prefix, status, mark_utilized } = this.row;
    if (status !== "active") {
      throw new UserError(`Prefix ${this.name} has the status ${status}. Make it active, or choose another prefix.`);
    }
    if (mark_utilized) throw new UserError(`Prefix ${this.name} is marked as fully utilized. Choose another prefix.`);
    const used = new Set(taken.map(({ value }) => value));
    const { first, last } = boundsOf(prefix);
    for (let value = first; value <= last; value++) {
      const span = this.spanAt(value);
      if (span) value = span.last;
      else if (!used.has(value) && !this.keptFree.has(value))
        return withLength(ipOf(prefix.family, value), prefix.length);
    }
    throw this.fullError();
  }

  /** Whether NetBox's endpoint, which takes the lowest address that has no record, meets no range on its way there. */
  isInReach({ value }: Ip): boolean {
    const { first } = boundsOf(this.row.prefix);
    return !this.spans.some((span) => !span.isSkipped && span.last >= first && span.first < value);
  }

  fullError(): UserError {
    return new UserError(
      `Prefix ${this.name} is full, apart from its first host, gateways, IP ranges and smaller prefixes. ` +
        "Free an address in NetBox, or choose another prefix.",
    );
  }

  private spanAt(value: bigint): Span | undefined {
    return this.spans.find(({ first, last }) => first <= value && value <= last);
  }
}

/** Reads each prefix once, and previews its addresses without giving any twice. */
export class Subnets {
  private readonly known = new Map<number, { subnet: Subnet; taken: Ip[] }>();

  constructor(
    private readonly editor: Editor,
    private readonly rules: AddressRules,
  ) {}

  async of(prefix: PrefixRow): Promise<Subnet> {
    const known = this.known.get(prefix.id);
    if (known) return known.subnet;
    const subnet = await Subnet.read(this.editor, prefix, this.rules);
    const taken = (await subnet.addresses(this.editor)).map(({ address }) => address);
    this.known.set(prefix.id, { subnet, taken });
    return subnet;
  }

  /** The address that the next VM would get, if nobody else took one. */
  preview(subnet: Subnet): Cidr {
    const taken = this.known.get(subnet.row.id)?.taken ?? [];
    const address = subnet.nextFree(taken);
    taken.push(address);
    return address;
  }
}

export function boundsOf({ family, value, length }: Cidr): { first: bigint; last: bigint } {
  const size = 1n << BigInt(ADDRESS_BITS[family] - length);
  const first = value - (value % size);
  return { first, last: first + size - 1n };
}
