import { join } from "node:path";
import { reviewPlan, vmsFailing } from "../../lib";
import { ADDRESSES_KEY, ADDRESSES_VARIABLE } from "../../lib/address-records";
import { reviewCommand } from "../../lib/cli/review";
import { findingsOf, nic, planOf, priorState, vmChange } from "../support/plans";
import { runCommand } from "../support/run-command";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();

const [OLD, NEW] = ["192.0.2.1", "192.0.2.9"];
const builtWith = (address: string, more = {}) => ({ extra_config: { [ADDRESSES_KEY]: address }, ...more });
const existing = (id: number, from: object) => vmChange(id, ["no-op"], { from: { uuid: `uuid-${id}`, ...from } });
const created = (id: number, more = {}) => vmChange(id, ["create"], { to: builtWith(OLD, more) });
const elsewhere = { network_interface: [nic(2, { network_id: "dvportgroup-2" })] };
const wanting = (records: object) => ({ variables: { [ADDRESSES_VARIABLE]: { value: records } } });
const renumbered = (more = {}) => wanting({ "vm-1": { addresses: [NEW], ...more }, "vm-2": { addresses: [OLD] } });
const clashes = (changes: object[], more = {}) => findingsOf(changes, more).filter((line) => line.startsWith("clash"));
const web1 = existing(1, builtWith(OLD));

test("a clash names the address, the other VM and the remedy, and stops a gate", () => {
  expect(clashes([web1, created(2)], renumbered())).toEqual([
    expect.stringMatching(/built with 192\.0\.2\.1, which the guest of vm1 still has\. .*guest sync/),
  ]);
  const review = reviewPlan(planOf([web1, created(2)], renumbered()));
  expect([vmsFailing(review, ["clash"]), vmsFailing(review, ["disk-loss"])]).toEqual([["vm2"], []]);
});

test("a guest's record outranks what it was built with, until it is rebuilt", () => {
  const given = (uuid: string, address: string) => renumbered({ given: { uuid, addresses: [address] } });
  expect(clashes([web1, created(2)], given("uuid-1", NEW))).toEqual([]);
  expect(clashes([web1, created(2)], given("uuid-before", NEW))).toHaveLength(1);
  expect(clashes([existing(1, builtWith(NEW)), created(2)], given("uuid-1", OLD))).toHaveLength(1);
});

test("what VMware Tools reports counts, as for an adopted VM or a lease", () => {
  expect(clashes([existing(1, { guest_ip_addresses: [OLD] }), created(2)], renumbered())).toHaveLength(1);
});

test("a VM that -target leaves out still has its address", () => {
  const state = { mode: "managed", type: "vsphere_virtual_machine", name: "vm-1", values: web1.change.before };
  expect(clashes([created(2)], { ...renumbered(), ...priorState([state]) })).toHaveLength(1);
});

test("guests in different VRFs may share an address", () => {
  const both = wanting({ "vm-1": { addresses: [OLD] }, "vm-2": { addresses: [OLD] } });
  expect(clashes([web1, created(2)], both)).toEqual([]);
  expect(clashes([web1, existing(2, builtWith(OLD, elsewhere))], renumbered())).toEqual([]);
});

test("lone VMs clash on one port group", () => {
  expect(clashes([web1, created(2)])).toHaveLength(1);
  expect(clashes([web1, created(2, elsewhere)])).toEqual([]);
});

test("a VM that is rebuilt, or handed to another stack, does not clash with itself", () => {
  const own = wanting({ "vm-1": { addresses: [OLD] } });
  expect(clashes([vmChange(1, ["delete", "create"], { from: builtWith(OLD) })], own)).toEqual([]);
  const left = planOf([vmChange(1, ["forget"], { from: web1.change.before })]);
  expect(reviewPlan(planOf([web1], own), { otherPlans: [left] }).vms).toEqual([]);
});

test("the command takes other stacks' plans", async () => {
  const folder = folderWith({ "here.json": planOf([created(2)]), "there.json": planOf([web1], renumbered()) });
  const review = (...flags: string[]) =>
    runCommand(reviewCommand(), join(folder, "here.json"), "--fail-on", "clash", ...flags);
  expect((await review()).code).toBe(0);
  expect(await review("--with", join(folder, "there.json"))).toMatchObject({
    code: 3,
    stderr: "Stopped by --fail-on clash: vm2\n",
  });
});
