import { join } from "node:path";
import { InventoryError, parseInventory } from "../../lib";
import { summarizeProblems } from "../../lib/inventory/problem-summary";
import { context, jsonOf, nic, stackOf, vm, type Props } from "../support/fleet";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();

/** Like the VMs of NetBox's demo data: no sizes, and four interfaces without a network. */
const bare = (id: number, fields: object = {}) =>
  vm(id, {
    vcpus: null,
    memory: null,
    disk: null,
    config_context: {},
    custom_fields: { server_os: id % 2 ? "ubuntu2004" : "centos8" },
    interfaces: Object.fromEntries([0, 1, 2, 3].map((index) => [id * 10 + index, { name: `eth${index}` }])),
    ...fields,
  });
const many = <T>(count: number, make: (id: number) => T) => Array.from({ length: count }, (_, at) => make(at + 1));

function errorOf(records: object[], props: Props = {}): InventoryError {
  try {
    stackOf(records, { options: { onInvalid: "defer" }, ...props });
  } catch (error) {
    if (error instanceof InventoryError) return error;
    throw error;
  }
  throw new Error("It has no problem.");
}
const messagesOf = (record: object, props?: Props) => errorOf([record], props).problems.map(({ message }) => message);
const starting = (...texts: string[]) => texts.map((text) => expect.stringMatching(`^${text}`));

describe("in one pass", () => {
  test("a VM that the inventory rejects has the fleet's problems too", () => {
    expect(messagesOf(bare(1, { interfaces: {} }))).toEqual(
      starting(
        "vcpus is missing",
        "memory is missing",
        "disk is missing",
        "it has no interface",
        "no datastore",
        "no template",
      ),
    );
  });

  test("and those of its guest", () => {
    const messages = messagesOf(vm(1, { vcpus: null, ...context({ guest: { timezon: "UTC" } }) }));
    expect(messages).toEqual([expect.stringMatching(/^vcpus is missing/), expect.stringContaining("timezon")]);
  });

  test.each<[string, object, Props?]>([
    ["no OS", { custom_fields: {} }],
    ["no CPUs to fill the fleet's sockets", { vcpus: null }, { hardware: { coresPerSocket: 2 } }],
    ["CPUs that do not fill its own sockets", context({ vmware_cores_per_socket: 4 })],
    ["no interface", { interfaces: {} }],
    ["no port group", { interfaces: { 10: { name: "vmx0", ip: "dhcp" } } }],
    ["a bad address", { interfaces: { 10: nic("vmx0", "backend", { ip: "192.0.2.300/24" }) } }],
    ["a bad MTU", { interfaces: { 10: nic("vmx0", "backend", { mtu: 70_000 }) } }],
    ["a long name", { name: "x".repeat(50) + "." + "y".repeat(40) }],
    ["a folder that leads upwards", context({ vmware_folder: "../x" })],
  ])("a VM with %s has that one problem", (_, fields, props = {}) => {
    expect(messagesOf(vm(1, fields), props)).toHaveLength(1);
  });

  test("a callback that cannot take an invalid VM does not stop the others", () => {
    const perVm = ({ id }: { id: number }) => (id === 1 ? JSON.parse("") : {});
    const stack = stackOf([vm(1, { vcpus: null }), vm(2)], { options: { onInvalid: "skip" }, perVm });
    expect(Object.keys(jsonOf(stack).resource.vsphere_virtual_machine)).toEqual(["vm-2"]);
  });
});

describe("past a screenful", () => {
  const demo = many(180, bare);

  test("problems are grouped by cause, each with the setting that mends it", () => {
    const { message, problems } = errorOf(demo);
    expect(problems).toHaveLength(180 * 9);
    expect(message.split("\n").length).toBeLessThan(40);
    expect(message).toContain(
      "  720 problems in 180 VMs: vm1 (VM 1), vm2 (VM 2), vm3 (VM 3) and 177 more\n    it has no port group.",
    );
    expect(message.match(/(?<=To mend them all: ).*/g)).toEqual(
      starting(
        "Give `conventions.network`",
        ...many(3, () => "If they run already"),
        "Give the fleet's `placement.datastore`",
        'Add "centos8" and "ubuntu2004" to the fleet\'s `templates`',
      ),
    );
  });

  test.each<[string, object, Props?]>([
    ["conventions.os", { custom_fields: {} }],
    ["`statuses`", { status: "retired" }],
    ["`select`", { interfaces: {} }],
    ["units.disk`", { disk: 40_000 }],
    ["units.diskBase", { disk: 512_000 }, { options: { onInvalid: "defer", units: { disk: "MB" } } }],
    ["`discovery`", { disk: 40_500 }, { options: { onInvalid: "defer", units: { disk: "MB" } } }],
    ["placement.cluster", { cluster_name: null }],
  ])("%s is offered", (setting, fields, props = {}) => {
    const { message } = errorOf(
      many(30, (id) => vm(id, fields)),
      props,
    );
    expect(message.match(/To mend them all: .*/g)).toEqual([expect.stringContaining(setting)]);
  });

  test("values and VMs in a message do not make a cause of their own", () => {
    const problems = many(50, (id) => ({
      vm: { id, name: `vm${id}` },
      message: `192.0.2.${id}/24 of "${"x".repeat(id)}" is also on ${"y".repeat(id)} (VM ${id}).`,
    }));
    const lines = summarizeProblems([...problems, { message: "A setting is wrong." }]).split("\n");
    expect(lines.slice(0, 3)).toEqual(["  A setting is wrong.", "", expect.stringContaining("50 VMs: ")]);
    expect(lines).toContain("    And 47 more like these.");
  });

  test("`check` groups them too, and --all and --json list each", async () => {
    const file = join(folderWith({ "demo.json": demo }), "demo.json");
    const check = async (...flags: string[]) => (await cli("check", file, "--no-project", ...flags)).stdout;
    const count = (text: string) => text.split("vcpus is missing").length - 1;
    const grouped = await check();
    expect(grouped.split("\n").length).toBeLessThan(40);
    expect([grouped, await check("--all"), await check("--json")].map(count)).toEqual([1, 180, 180]);
  });
});

test("an uncaught error has no frames to show", () => {
  expect(() => parseInventory([vm(1, { vcpus: null })])).toThrow(
    expect.objectContaining({ stack: expect.stringMatching(/^InventoryError: inventory: 1 problem[^]*CPUs\.$/) }),
  );
});
