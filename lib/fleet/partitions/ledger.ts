/** Which stack's state holds each VM. Synthesis cannot read state, so this is how it knows. */
export interface Ledger {
  /** The id of the `PartitionedFleet`. Absent until its first synthesis. */
  readonly fleet?: string;
  /** NetBox ids by stack name. A stack is synthesized for as long as it is here. */
  readonly stacks: Readonly<Record<string, readonly number[]>>;
  /** The stack that each VM whose key has changed is waiting to be handed to. */
  readonly moving: Readonly<Record<number, string>>;
}

export function homesOf({ stacks }: Ledger): Map<number, string> {
  return new Map(Object.entries(stacks).flatMap(([name, ids]) => ids.map((id) => [id, name] as const)));
}

/** The ledger with these VMs recorded in these stacks, and no longer waiting. */
export function withHomes(ledger: Ledger, homes: ReadonlyMap<number, string>): Ledger {
  const stacks = new Map(Object.keys(ledger.stacks).map((name): [string, number[]] => [name, []]));
  for (const [id, name] of new Map([...homesOf(ledger), ...homes])) {
    if (!stacks.get(name)?.push(id)) stacks.set(name, [id]);
  }
  const moving = Object.entries(ledger.moving).filter(([id]) => !homes.has(Number(id)));
  return { ...ledger, stacks: Object.fromEntries(stacks), moving: Object.fromEntries(moving) };
}
