import { Testing } from "cdktf";
import { PartitionedFleet, type GuestDefaults } from "../../lib";
import { writeLedger } from "../../lib/fleet/partitions/ledger-file";
import { MAIN } from "../../templates/project/sources";
import { BASE_PROPS, context, propsOf, stackOf, vm } from "../support/fleet";
import { ADMIN, refusalOf } from "../support/guests";
import { scratchFolders } from "../support/scratch-folder";

const scratchFolder = scratchFolders();

const GIVE_ROOT = {
  users: [{ ...ADMIN, name: "other" }],
  files: [{ path: "/etc/sudoers.d/all", content: "" }],
  commands: ["true"],
  scripts: [{ name: "mine", content: "#!/bin/sh\n" }],
  cloudConfig: { runcmd: ["true"] },
};

const warningsIn = ({ node }: ReturnType<typeof stackOf> | PartitionedFleet) =>
  node.root.node
    .findAll()
    .flatMap((construct) => construct.node.metadata)
    .filter(({ type }) => type === "@cdktf/warn")
    .map(({ data }) => data);
const warnings = (given: object, guest: GuestDefaults = {}) =>
  warningsIn(stackOf([vm(1, context({ guest: given })), vm(2)], { guest: { ...BASE_PROPS.guest, ...guest } }));

test.each(Object.entries(GIVE_ROOT))("%s from a config context is warned of, unless it is allowed", (name, value) => {
  expect(warnings({ [name]: value })).toEqual([
    `A config context gives ${name} to vm1 (VM 1), so whoever can edit one in NetBox can be root there. ` +
      "List what a config context may set in `guest.allowFromNetBox`.",
  ]);
  expect(warnings({ [name]: value }, { allowFromNetBox: [name as "users"] })).toEqual([]);
});

test("a time zone is not", () => expect(warnings({ timezone: "UTC" })).toEqual([]));

test("a partitioned fleet is warned once", () => {
  const records = [1, 2].map((id) => vm(id, context({ guest: { commands: ["true"] } })));
  const ledger = `${scratchFolder()}/partitions.json`;
  writeLedger(ledger, { fleet: "fleet", stacks: {}, moving: {} });
  const props = { ...propsOf(records), partitionBy: "cluster" as const, ledger };
  expect(warningsIn(new PartitionedFleet(Testing.app(), "fleet", props))).toEqual([
    expect.stringContaining("gives commands to vm1 (VM 1) and 1 more"),
  ]);
});

test("a new project lets a config context give nobody root", () => {
  const allowFromNetBox = JSON.parse(/allowFromNetBox: (\[.*\])/.exec(MAIN)![1]);
  const refusal = (settings: object) =>
    refusalOf({ allowFromNetBox }, {}, { overrides: [{ source: "the config context", settings, fromNetBox: true }] });
  const dangerous = { ...GIVE_ROOT, packages: ["a"], packageProxy: "http://a", sshd: {}, lockRoot: false, disks: {} };
  for (const [name, value] of Object.entries(dangerous)) {
    expect(refusal({ [name]: value })).toContain(`${name} may not be set from NetBox`);
  }
  expect(refusal({ timezone: "UTC" })).toBe("");
});
