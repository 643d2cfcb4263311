import { GuestOs, parseInventory } from "../../lib";
import { inspected } from "../../lib/fleet/inspection";
import { settleFleet } from "../../lib/fleet/settle";
import { readGuestRecords } from "../../lib/guest/records";
import { FINGERPRINT_KEY } from "../../lib/stack-names";
import { acceptGuest } from "../../lib/sync/accept";
import { machinesIn } from "../../lib/sync/machine";
import { RecordStore } from "../../lib/sync/record-store";
import { RunningGuest } from "../../lib/sync/running-guest";
import { stateOf } from "../support/guest-project";
import { ADMIN } from "../support/guests";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";
import { nicAt, vmAt } from "../support/scratch-site";

const folderWith = scratchFolders();
const BUILT = { [FINGERPRINT_KEY]: "network=1", "guestinfo.netbox-vsphere.addresses": "192.0.2.41 198.51.100.41" };

function managed(record: object, { props = {}, extraConfig = BUILT as any, values = {} } = {}) {
  const settings = { inventory: parseInventory([record]), guest: { users: [ADMIN] }, ...props };
  const settled = settleFleet(settings);
  expect(settled.problems).toEqual([]);
  const [vm] = inspected(settled, settings, () => ({ stack: "fleet", address: "" })).vms;
  const state = stateOf({ "vm-1": extraConfig });
  Object.assign(state.values.root_module.resources[0].values, values);
  return { vm, machine: machinesIn(state, "state")[0], records: new RecordStore(`${folderWith()}/records.json`) };
}

const endpoints = (...args: Parameters<typeof managed>) =>
  (RunningGuest.of(managed(...args)) as RunningGuest).endpoints.map(({ address, port }) => `${address}:${port}`);

test("a guest is looked for where it is, and then where it should be", () => {
  expect(endpoints(vmAt(1, "192.0.2.41"))).toEqual(["192.0.2.41:22"]);
  expect(endpoints(vmAt(1, "192.0.2.51"))).toEqual(["192.0.2.41:22", "192.0.2.51:22"]);
});

test("one whose sshd listens on its second NIC is looked for there", () => {
  const interfaces = { ...nicAt(1, "192.0.2.41"), ...nicAt(2, "198.51.100.51") };
  const props = { guest: { users: [ADMIN], sshd: { listenOn: ["vmx2"], port: 2222 } } };
  expect(endpoints(vmAt(1, "", { interfaces }), { props })).toEqual(["198.51.100.41:22", "198.51.100.51:2222"]);
});

test("one with a lease is looked for where VMware Tools saw it, if that is an address", () => {
  const leased = vmAt(1, "", { interfaces: nicAt(1, "", { ip: "dhcp" }) });
  const at = (default_ip_address: string) =>
    endpoints(leased, { extraConfig: { [FINGERPRINT_KEY]: "network=1" }, values: { default_ip_address } });
  expect(["192.0.2.9", "-oProxyCommand=x", "127.0.0.1", "169.254.1.1"].map(at)).toEqual([["192.0.2.9:22"], [], [], []]);
});

describe("no login is made to", () => {
  const record = vmAt(1, "192.0.2.51");
  const own = { ...GuestOs.freebsd, setUp: (guest) => GuestOs.freebsd.setUp(guest) };
  const windows = vmAt(1, "192.0.2.51", { custom_fields: { server_os: "windows2022" } });

  test.each([
    ["Windows", windows, {}, "It runs Windows."],
    ["an adopted VM", record, { props: { adopt: [1] }, extraConfig: {} }, "This library did not build it."],
    ["a loop's VM", record, { props: { fromLoop: { vms: [1] } }, extraConfig: {} }, "This library did not build it."],
    ["a user's own OS", record, { props: { operatingSystems: [own] } }, "Your own GuestOs set it up."],
  ])("%s, but its address can be accepted", (_, given, options, reason) => {
    const vm = managed(given, options);
    expect(RunningGuest.of(vm)).toBe(`${reason} Make changes by hand, and record them with \`guest accept\`.`);
    expect([acceptGuest(vm).outcome, acceptGuest(vm).outcome]).toEqual(["accepted", "unchanged"]);
    expect(readGuestRecords(vm.records.file).get(1)).toMatchObject({ uuid: "uuid-of-vm-1", addresses: ["192.0.2.51"] });
  });

  test("a VM that is not built", () => {
    const vm = { ...managed(record), machine: undefined };
    expect([RunningGuest.of(vm), acceptGuest(vm).outcome]).toEqual(["It is not built yet.", "skipped"]);
  });
});

test("a plan is no state", () => {
  expect(() => machinesIn({ format_version: "1.2", planned_values: {} }, "plan.json")).toThrow(
    "plan.json is not a state",
  );
});

test.each([[[]], [["web1", "--all"]]])("accept %j is refused: it takes either names or --all", async (args) => {
  expect(await cli("guest", "accept", ...args)).toMatchObject({ code: 2, stderr: expect.stringContaining("--all") });
});
