import { parseInventory } from "../../lib/inventory";
import { pullSnapshot } from "../../lib/netbox";
import { StandIn, V2_TOKEN } from "../support/netbox-stand-in";

async function vmsIn(version: string) {
  const netbox = await new StandIn(version).start();
  const snapshot = await pullSnapshot({ ...netbox.connection, pageSize: 2 });
  return { netbox, snapshot, vms: parseInventory(snapshot).vms.map((vm) => ({ ...vm, url: undefined })) };
}

test.each([
  ["3.7.8", "3.7.8", "assigned_to_interface"],
  ["4.0.11", "4.0.11", "assigned_to_interface"],
  ["4.1.11-Docker-3.0.2", "4.1.11", "assigned_to_interface"],
  ["4.2.9", "4.2.9", "assigned_to_interface"],
  ["4.4.3", "4.4.3", "assigned_to_interface"],
  ["4.4.10", "4.4.10", "assigned_object_type"],
  ["4.6.8", "4.6.8", "assigned_object_type"],
])("NetBox %s gives the same VMs as 4.7", async (reported, version, addressFilter) => {
  const { netbox, snapshot, vms } = await vmsIn(reported);
  expect(snapshot.netbox.version).toBe(version);
  expect(vms[1]).toMatchObject({ os: "freebsd14", disks: [{ sizeGiB: 20 }, { sizeGiB: 100 }] });
  expect(vms).toEqual((await vmsIn("4.7.3")).vms);
  expect(netbox.calls.find(({ list }) => list === "ip-addresses")!.query.has(addressFilter)).toBe(true);
});

test("NetBox 3.6 is refused", async () => {
  await expect(vmsIn("3.6.9")).rejects.toThrow("NetBox 3.6.9 is too old");
});

test.each([
  ["4.7.12", 0],
  ["4.10.0", 1],
  ["5.0.0", 1],
])("NetBox %s gets %i warnings", async (version, count) => {
  const onWarning = jest.fn();
  await pullSnapshot({ ...(await new StandIn(version).start()).connection, onWarning });
  expect(onWarning).toHaveBeenCalledTimes(count);
});

test("a new token on an old NetBox is explained", async () => {
  const { url } = await new StandIn("4.4.10").start();
  await expect(pullSnapshot({ url, token: V2_TOKEN })).rejects.toThrow("older than 4.5");
});
