import { describeVm, type Problem, type VmReference } from "../problem";

/** A VM's use of something that only one may have. */
export interface Claim {
  readonly vm: VmReference;
  readonly where?: string;
  /** The value, as messages show it. */
  readonly value: string;
  /** Others may have it too, if they all say so. */
  readonly shared?: boolean;
}

const REMEDIES = {
  address: "Change one, put them in different VRFs, or give all a shared role such as vip, vrrp, carp or anycast.",
  MAC: "Give each interface its own id and MAC address.",
  "disk id": "Give each disk its own id.",
} as const;

type Kind = keyof typeof REMEDIES;

/** Orders the ids of two VMs by their right to a thing. */
type Seniority = (a: number, b: number) => number;

/** Finds what is used twice. The order of the input decides nothing. */
export class Claims {
  private readonly first = new Map<Kind, Map<string | number, Claim>>();
  private readonly contested = new Map<Claim, { kind: Kind; claims: Claim[] }>();

  add(kind: Kind, key: string | number, claim: Claim): void {
    let claims = this.first.get(kind);
    if (!claims) this.first.set(kind, (claims = new Map<string | number, Claim>()));
    const first = claims.get(key);
    if (!first) claims.set(key, claim);
    else if (this.contested.has(first)) this.contested.get(first)?.claims.push(claim);
    else this.contested.set(first, { kind, claims: [first, claim] });
  }

  /** Every user is at fault, unless `seniority` says who had the thing first. */
  conflicts(seniority?: Seniority): Problem[] {
    return this.disputes(seniority).flatMap(({ kind, claims }) =>
      claims.flatMap(({ vm, where, value }, index) => {
        // Nobody can tell whose disk it is.
        if (seniority && index === 0 && kind !== "disk id") return [];
        const other = claims[index === 0 ? 1 : 0] as Claim;
        const user = [describeVm(other.vm), other.where].filter(Boolean).join(", ");
        const more = claims.length > 2 ? ` and ${claims.length - 2} more` : "";
        const message = `${kind} ${value} is also used by ${user}${more}. ${REMEDIES[kind]}`;
        return { vm, ...(where !== undefined && { where }), message };
      }),
    );
  }

  /** For each VM that keeps a disputed address or MAC, the others that claim it. */
  rivals(seniority: Seniority): Map<number, number[]> {
    const rivals = new Map<number, number[]>();
    for (const { kind, claims } of this.disputes(seniority)) {
      const [first = 0, ...others] = claims.map(({ vm }) => vm.id);
      if (kind === "address" || kind === "MAC") rivals.set(first, [...(rivals.get(first) ?? []), ...others]);
    }
    return rivals;
  }

  private disputes(seniority: Seniority = () => 0): { kind: Kind; claims: Claim[] }[] {
    return [...this.contested.values()]
      .filter(({ claims }) => !claims.every(({ shared }) => shared))
      .map(({ kind, claims }) => ({ kind, claims: claims.toSorted((a, b) => seniority(a.vm.id, b.vm.id)) }));
  }
}
