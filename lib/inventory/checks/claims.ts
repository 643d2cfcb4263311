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

/** Finds what is used twice. Every user is at fault, so that the order of the input decides nothing. */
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

  conflicts(): Problem[] {
    return [...this.contested.values()]
      .filter(({ claims }) => !claims.every(({ shared }) => shared))
      .flatMap(({ kind, claims }) =>
        claims.map(({ vm, where, value }, index) => {
          const other = claims[index === 0 ? 1 : 0] as Claim;
          const user = [describeVm(other.vm), other.where].filter(Boolean).join(", ");
          const more = claims.length > 2 ? ` and ${claims.length - 2} more` : "";
          const message = `${kind} ${value} is also used by ${user}${more}. ${REMEDIES[kind]}`;
          return { vm, ...(where !== undefined && { where }), message };
        }),
      );
  }
}
