const UNLESS_RUNNING = "If they run already, `netbox-vsphere discover` and the option `discovery` supply";
const OR_LEAVE_OUT = "Otherwise edit them together in NetBox's list of VMs, or leave them out with `select`.";

/** By how a problem's message begins. `named` has the first quoted value of each message, once. */
const REMEDIES: readonly (readonly [RegExp, (named: string) => string])[] = [
  [/^(vcpus|memory|disk|size) is missing/, () => `${UNLESS_RUNNING} their sizes. ${OR_LEAVE_OUT}`],
  [/which is not a whole number of GB/, () => `${UNLESS_RUNNING} the exact sizes. ${OR_LEAVE_OUT}`],
  [/GB at 1000 MB each/, () => "Set `units.diskBase` to 1000 or 1024."],
  [/looks like the MB of NetBox/, () => 'Set `units.disk` to "MB" or "GB".'],
  [/^it has no OS/, () => 'Give `conventions.os`, such as `(vm) => defaultConventions.os(vm) ?? "debian12"`.'],
  [
    /^it has no port group/,
    () => 'Give `conventions.network`, such as `(nic, vm) => defaultConventions.network(nic, vm) ?? "VM Network"`.',
  ],
  [
    /^it has no interface that becomes a NIC/,
    () => "Add an interface to them together, in NetBox's list of VMs, or leave them out with `select`.",
  ],
  [/^status /, (named) => `Say in \`statuses\` what is to be done about ${named}.`],
  [/^no template for OS/, (named) => `Add ${named} to the fleet's \`templates\`.`],
  [/^no datacenter\./, () => "Give the fleet's `datacenter`."],
  [/^no cluster\./, () => "Give the fleet's `placement.cluster`."],
  [/^no datastore\./, () => "Give the fleet's `placement.datastore`."],
];

const MOST_NAMED = 10;

/** The one setting that would mend all these problems of one cause, where there is one. */
export function groupRemedy(messages: readonly string[]): string | undefined {
  const remedy = REMEDIES.find(([pattern]) => pattern.test(messages[0] ?? ""))?.[1];
  const values = [...new Set(messages.flatMap((message) => /"(?:[^"\\]|\\.)*"/.exec(message)?.[0] ?? []))].sort();
  return remedy?.(someOf(values, MOST_NAMED));
}

/** `a, b and 3 more` */
export function someOf(items: readonly string[], most: number): string {
  const more = items.length > most ? [`${items.length - most} more`] : [];
  return new Intl.ListFormat("en-GB").format([...items.slice(0, most), ...more]);
}
