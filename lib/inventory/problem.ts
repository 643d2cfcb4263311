/** Names a VM in a message. */
export interface VmReference {
  /** The NetBox id. */
  readonly id: number;
  /** The name in NetBox. */
  readonly name: string;
  /** The VM's page in NetBox, where known. */
  readonly url?: string;
}

/** One thing that is wrong with the input. */
export interface Problem {
  /** Absent where the problem is in the input as a whole, or in a setting. */
  readonly vm?: VmReference;
  /** The part at fault, such as `interface vmx0`. */
  readonly where?: string;
  /** The field, what was found in it, and the remedy. */
  readonly message: string;
}

/** Lists problems under the records that they concern, in the order of NetBox's ids. */
export function formatProblems(problems: readonly Problem[]): string {
  const lines: string[] = [];
  let previous: string | undefined;
  for (const { vm, where, message } of problems.toSorted((a, b) => (a.vm?.id ?? -1) - (b.vm?.id ?? -1))) {
    const heading = [vm && describeVm(vm), where].filter(Boolean).join(", ");
    if (heading && heading !== previous) lines.push(`  ${heading}`);
    lines.push(`${heading ? "    " : "  "}${message}`);
    previous = heading;
  }
  return lines.join("\n");
}

export function describeVm({ id, name }: VmReference): string {
  return `${name} (VM ${id})`;
}
