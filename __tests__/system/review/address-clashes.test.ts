// No apply renumbers a guest: what `review` and the Ansible inventory make of that, with the real provider.
import { join } from "node:path";
import { reviewPlan, vmsFailing } from "../../../lib";
import { ADDRESSES_KEY } from "../../../lib/address-records";
import { updateGuestRecords } from "../../../lib/guest/records";
import { run } from "../../../rig/run";
import type { Plan } from "../../../rig/tofu-types";
import { BASE_PROPS, nic, synth, vm } from "../../support/fleet";
import { Lab } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";
import { isInClone, unpackRelease } from "../../support/release";
import { scratchFolders } from "../../support/scratch-folder";

const RELEASE = "a469a3d";
const folderWith = scratchFolders();
const props = { templates: { freebsd14: "freebsd14_template", debian12: "freebsd14_template" } };

function at(id: number, ip: string | string[], { os = "freebsd14", vlan = "", ...fields }: any = {}) {
  const interfaces = {
    [id * 10]: nic("vmx0", undefined, { ip }),
    ...(vlan && { [id * 10 + 1]: { name: "vmx0.7", parent: "vmx0", ip: vlan } }),
  };
  return vm(id, { interfaces, custom_fields: { server_os: os }, ...fields });
}

const BUILT = [
  at(1, "192.0.2.1/24"),
  at(2, "192.0.2.2/24", { os: "debian12" }),
  at(3, ["192.0.2.3/24", "192.0.2.33/24", "2001:db8::3/64"], { vlan: "198.51.100.3/24" }),
  at(4, ["192.0.2.4/24", "192.0.2.44/24", "2001:db8::4/64"], { vlan: "198.51.100.4/24", os: "debian12" }),
  at(5, "2001:db8::5/64"),
  at(6, "dhcp"),
];
const edited = (...records) => [...new Map([...BUILT, ...records].map((record) => [record.id, record])).values()];

async function releasedStack() {
  const folder = folderWith({
    "main.ts": `
      import { Testing } from "cdktf";
      import { FleetStack, parseInventory } from "./lib";
      const inventory = parseInventory(${JSON.stringify(BUILT)});
      const stack = new FleetStack(Testing.app(), "fleet", { ...${JSON.stringify({ ...BASE_PROPS, ...props })}, inventory });
      stack.prepareStack();
      console.log(Testing.synth(stack, true));`,
  });
  await unpackRelease(RELEASE, folder);
  return run("npx", ["tsx", "main.ts"], { cwd: folder });
}

/** By VM, each message up to its remedy. */
function clashesIn({ json }: Plan, otherPlans: object[] = []) {
  const { vms, errored } = reviewPlan(json, { otherPlans });
  expect(errored).toBe(false);
  const clashes = vms.map(({ name, findings }) => {
    const messages = findings.filter(({ effect }) => effect === "clash").map(({ message }) => message.split(". ")[0]);
    return [name, messages] as const;
  });
  return Object.fromEntries(clashes.filter(([, messages]) => messages.length > 0));
}

async function ansibleHosts({ workspace }: Lab) {
  const { hosts } = JSON.parse(await workspace.read("ansible-inventory.json")).all;
  return Object.values<any>(hosts).map(({ ansible_host }) => ansible_host);
}

const builders = [
  ["today", true, () => Promise.resolve(synth(BUILT, props))],
  [`by ${RELEASE}`, isInClone(RELEASE), releasedStack],
] as const;

describeWithProviders("address clashes", () => {
  for (const [when, isAvailable, stack] of builders) {
    (isAvailable ? describe : describe.skip)(`with guests that were built ${when}`, () => {
      const lab = Lab.per("suite");

      beforeAll(async () => {
        await lab.workspace.writeStack(await stack());
        await lab.applyAgain();
      });

      test("nothing is planned while NetBox agrees with them", async () => {
        const plan = await lab.plan(BUILT, props);
        expect(Object.keys(plan.changes).filter((address) => !address.startsWith("terraform_data."))).toEqual([]);
        expect(reviewPlan(plan.json).vms).toEqual([]);
      });

      test("a swap, a rebuild after it, and the address of a VM that is destroyed or forgotten", async () => {
        const swapped = [at(1, "192.0.2.2/24"), at(2, "192.0.2.1/24", { os: "debian12" })];
        const heirs = [{ ...BUILT[2], status: "decommissioning" }, at(7, "192.0.2.3/24"), at(8, "2001:db8::5/64")];
        const records = edited(...swapped, ...heirs).filter(({ id }) => id !== 5);
        await lab.workspace.writeStack(synth(records, { ...props, forget: [5] }));
        expect(clashesIn(await lab.workspace.plan("-replace=vsphere_virtual_machine.vm-2"))).toEqual({
          vm1: ["is meant to have 192.0.2.2, which vm2 has until it is destroyed"],
          vm2: ["is built with 192.0.2.1, which the guest of vm1 still has"],
          vm7: ["is built with 192.0.2.3, which vm3 has until it is destroyed"],
          vm8: ["is built with 2001:db8::5, which the guest of vm5 still has"],
        });
      });

      test("the guests outside -target count, and another stack's plan shows those there", async () => {
        const here = await lab.plan(edited(at(1, "192.0.2.101/24")), props);
        expect(clashesIn(here)).toEqual({});
        await lab.workspace.writeStack(synth(edited(at(1, "192.0.2.101/24"), at(9, "192.0.2.1/24")), props));
        expect(clashesIn(await lab.workspace.plan("-target=vsphere_virtual_machine.vm-9"))).toHaveProperty("vm9");
        await lab.workspace.writeStack(synth([at(9, "192.0.2.1/24")], props));
        const there = await lab.workspace.plan("-state=other.tfstate");
        expect(clashesIn(there)).toEqual({});
        expect(clashesIn(there, [here.json])).toEqual({
          vm9: ["is built with 192.0.2.1, which the guest of vm1 still has"],
        });
      });

      test("new VMs with old addresses stop a gate, and Ansible keeps the addresses that answer", async () => {
        const records = edited(
          at(1, "192.0.2.101/24"),
          at(2, "dhcp", { os: "debian12" }),
          at(3, "192.0.2.103/24"),
          at(4, "192.0.2.44/24", { os: "debian12" }),
          at(5, "2001:db8::105/64"),
          at(6, "192.0.2.106/24"),
          at(7, "192.0.2.1/24"),
          at(8, ["192.0.2.33/24", "198.51.100.3/24", "2001:DB8:0::3/64"]),
          at(9, "192.0.2.9/24", { vlan: "198.51.100.4/24" }),
          at(10, ["192.0.2.2/24", "2001:db8::4/64"]),
          at(11, "192.0.2.11/24"),
        );
        const plan = await lab.plan(records, props);
        expect(clashesIn(plan)).toEqual({
          vm7: ["is built with 192.0.2.1, which the guest of vm1 still has"],
          vm8: ["is built with 192.0.2.33, 198.51.100.3 and 2001:db8::3, which the guest of vm3 still has"],
          vm9: ["is built with 198.51.100.4, which the guest of vm4 still has"],
          vm10: [
            "is built with 192.0.2.2, which the guest of vm2 still has",
            "is built with 2001:db8::4, which the guest of vm4 still has",
          ],
        });
        expect(vmsFailing(reviewPlan(plan.json), ["shutdown"])).toEqual(["vm7", "vm8", "vm9", "vm10"]);

        await lab.applyAgain(plan.file);
        expect((await ansibleHosts(lab)).slice(0, 7)).toEqual([
          "192.0.2.1",
          "192.0.2.2",
          "192.0.2.3",
          "192.0.2.44",
          "2001:db8::5",
          undefined,
          "192.0.2.1",
        ]);
        const again = await lab.workspace.plan();
        expect(again.changes).toEqual({});
        expect(clashesIn(again).vm7).toEqual(["has 192.0.2.1, which the guest of vm1 has too"]);

        await lab.applyAgain("-replace=vsphere_virtual_machine.vm-1");
        expect((await ansibleHosts(lab))[0]).toBe("192.0.2.101");
        expect(clashesIn(await lab.workspace.plan()).vm7).toBeUndefined();
      });
    });
  }

  describe("with guests that have changed since", () => {
    const lab = Lab.per("test");

    test("a record, VMware Tools and NAT outrank the build, and forged guestinfo puts no text in the inventory", async () => {
      const adopted = await lab.vcenter.createVm({
        name: "vm4",
        cpus: 2,
        memoryMib: 2048,
        nics: [{ network: "my-vmware-network" }],
      });
      const fleet = (first: number) =>
        [1, 2, 3, 4, 5].map((id) =>
          at(id, `192.0.2.${first + id}/24`, id === 3 ? { primary_ip4: "203.0.113.3/32" } : {}),
        );
      await lab.apply(fleet(0), { ...props, adopt: [4] });
      expect(await ansibleHosts(lab)).toEqual(["192.0.2.1", "192.0.2.2", "203.0.113.3", "192.0.2.4", "192.0.2.5"]);

      const guestRecords = join(lab.workspace.folder, "guest-records.json");
      const record = (uuid: string, address: string) => ({
        name: "",
        uuid,
        fingerprint: "",
        address,
        addresses: [address],
      });
      const [synced, rebuilt] = [
        record((await lab.vcenter.vm("vm1")).uuid, "192.0.2.51"),
        record("earlier", "192.0.2.52"),
      ];
      updateGuestRecords(
        guestRecords,
        new Map([
          [1, synced],
          [2, rebuilt],
        ]),
      );
      await lab.vcenter.setExtraConfig(adopted.name, {
        "SET.guest.ipAddress": "192.0.2.4",
        "SET.guest.toolsRunningStatus": "guestToolsRunning",
      });
      await lab.vcenter.setExtraConfig("vm5", { [ADDRESSES_KEY]: "{{ 192.0.2.5 }}" });

      const heirs = [at(6, "192.0.2.1/24"), at(7, "192.0.2.51/24"), at(8, "192.0.2.4/24")];
      const plan = await lab.plan([...fleet(100), ...heirs], { ...props, adopt: [4], guestRecords });
      expect(clashesIn(plan)).toEqual({
        vm7: ["is built with 192.0.2.51, which the guest of vm1 still has"],
        vm8: ["is built with 192.0.2.4, which the guest of vm4 still has"],
      });
      await lab.applyAgain(plan.file);
      expect((await ansibleHosts(lab)).slice(0, 5)).toEqual([
        "192.0.2.51",
        "192.0.2.2",
        "203.0.113.3",
        "192.0.2.4",
        "192.0.2.5",
      ]);
    });
  });
});
