import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InventoryError } from "../../../lib";
import { BASE_PROPS, context, disks, nic, synth, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";
import { SSH_KEY } from "../../support/ssh-key";

type Fields = (id: number) => object;

interface Edit {
  before?: Fields;
  /** Null deletes the record. */
  after?: Fields | null;
  /** What `perVm` says afterwards. */
  settings?: object;
  /** What vCenter shows afterwards, or what the refusal says. */
  result?: object | RegExp;
  props?: Props;
}

const hotAddOn = context({ vmware_cpu_hot_add: true, vmware_memory_hot_add: true });
const hotAdd = { ...hotAddOn, custom_fields: { server_os: "debian12" } };
const templates = { ...BASE_PROPS.templates, debian12: "debian12_template" };
const threeDisks = (id: number) => disks({ [id * 10]: 10, [id * 10 + 1]: 10, [id * 10 + 2]: 10 });
const nics = (id: number, ...list: object[]) => ({
  interfaces: Object.fromEntries(list.map((one, index) => [id * 10 + index, one])),
});
const twoNics = (id: number) => nics(id, nic("vmx0"), nic("vmx1", "backend"));
const otherUsers = { users: [{ name: "other", sshKeys: [SSH_KEY] }] };
const GUARDED = /missing_from_input__restore_it/;

const EDITS: Record<string, Edit> = {
  "Rename the VM": { after: () => ({ name: "renamed" }), result: { name: "renamed" } },
  "Change its service id": {
    after: () => ({ name: "billing", custom_fields: { server_os: "freebsd14", service_id: 7 } }),
    result: { name: "7-billing" },
  },
  "Add CPUs": { after: () => ({ vcpus: 4 }), result: { cpus: 4 } },
  "Add CPUs, with hot-add on": { before: () => hotAdd, after: () => ({ vcpus: 4 }), result: { cpus: 4 } },
  "Remove CPUs": { before: () => hotAdd, after: () => ({ vcpus: 1 }), result: { cpus: 1 } },
  "Add memory": { after: () => ({ memory: 4096 }), result: { memoryMib: 4096 } },
  "Add memory, with hot-add on": { before: () => hotAdd, after: () => ({ memory: 3072 }), result: { memoryMib: 3072 } },
  "Remove memory": { before: () => hotAdd, after: () => ({ memory: 1024 }), result: { memoryMib: 1024 } },
  "Turn hot-add on": { after: () => hotAddOn, result: { cpuHotAdd: true } },
  "Change the cores per socket": {
    after: () => context({ vmware_cores_per_socket: 2 }),
    result: { coresPerSocket: 2 },
  },
  "Change a reservation": {
    after: () => context({ vmware_memory_reservation: 512 }),
    result: { memoryReservationMib: 512 },
  },
  "Grow a disk": { after: () => ({ disk: 30 }), result: { disks: [{ sizeGib: 30 }] } },
  "Shrink a disk": { before: () => ({ disk: 20 }), after: () => ({ disk: 10 }), result: /cannot be shrunk/ },
  "Add a virtual disk": {
    before: (id) => disks({ [id * 10]: 10 }),
    after: (id) => disks({ [id * 10]: 10, [id * 10 + 1]: 5 }),
    result: { disks: [{ sizeGib: 10 }, { sizeGib: 5, unit: 1 }] },
  },
  "Rename a virtual disk": {
    before: (id) => disks({ [id * 10]: 10, [id * 10 + 1]: 5 }),
    after: (id) => ({ disks: { [id * 10]: { name: "z", size: 10 }, [id * 10 + 1]: { name: "a", size: 5 } } }),
  },
  "Turn the total size into a virtual disk": { after: (id) => disks({ [id * 10]: 10 }) },
  "Replace the total size or the only disk with a larger virtual disk": {
    after: (id) => disks({ [id * 10]: 500 }),
    result: /was recorded with 10 GiB/,
  },
  "Delete a virtual disk": {
    before: threeDisks,
    after: (id) => disks({ [id * 10]: 10, [id * 10 + 2]: 10 }),
    result: GUARDED,
  },
  "Delete the boot disk": {
    before: threeDisks,
    after: (id) => disks({ [id * 10 + 1]: 10, [id * 10 + 2]: 10 }),
    result: GUARDED,
  },
  "Add an interface": { after: twoNics, result: { nics: [{ network: "my-vmware-network" }, { network: "backend" }] } },
  "Delete the last interface": { before: twoNics, after: (id) => nics(id, nic("vmx0")), result: { nics: [{}] } },
  "Rename an interface so that it sorts elsewhere": {
    before: twoNics,
    after: (id) => nics(id, nic("vmx2"), nic("vmx1", "backend")),
    result: /the networks and MACs of others/,
  },
  "Change an interface's network": {
    after: (id) => nics(id, nic("vmx0", "backend")),
    result: { nics: [{ network: "backend" }] },
  },
  "Change an interface's MAC": {
    after: (id) => nics(id, nic("vmx0", undefined, { mac_address: "00:50:56:3f:00:01" })),
    result: { nics: [{ mac: "00:50:56:3f:00:01" }] },
  },
  "Change an address, a gateway or a route": {
    after: (id) => nics(id, nic("vmx0", undefined, { ip: "192.0.2.9/24", gateway: "192.0.2.1" })),
  },
  "Change the guest settings in the config context": { after: () => context({ guest: otherUsers }) },
  "Change the OS": { after: () => ({ custom_fields: { server_os: "freebsd13" } }) },
  "Change the tenant, role, tags or description": {
    after: () => ({ tenant: "shop", role: "web", tags: ["new"], description: "text" }),
  },
  "Change the folder": { after: () => context({ vmware_folder: "moved" }), result: { folder: "moved" } },
  "Change the resource pool": { after: () => context({ vmware_resource_pool: "test" }), result: { pool: "test" } },
  "Change the cluster": { after: () => ({ cluster_name: "testcluster13" }), result: { cluster: "testcluster13" } },
  "Change the datastore": {
    after: () => context({ vmware_datastore: "fast-datastore" }),
    result: { datastore: "fast-datastore", disks: [{ datastore: "fast-datastore" }] },
  },
  "Clear the CPUs, memory or disk": { after: () => ({ vcpus: null }), result: /vcpus/ },
  "Status from staged to active": { before: () => ({ status: "staged" }), after: () => ({ status: "active" }) },
  "Status to offline, paused or failed": { after: () => ({ status: "offline", vcpus: 8, name: "unseen", disk: 99 }) },
  "Status to planned": { after: () => ({ status: "planned" }), result: GUARDED },
  "Status to one that is not mapped": { after: () => ({ status: "retired" }), result: /retired/ },
  "Status to decommissioning": { before: threeDisks, after: () => ({ status: "decommissioning", vcpus: null }) },
  "Delete the record": { after: null, result: GUARDED },
  "Take it out of the selection": {
    before: () => ({ role: "other" }),
    props: { options: { select: ({ role }) => role === undefined } },
    result: GUARDED,
  },
  "Add an SSH key, or change any `guest` setting": { settings: { guest: otherUsers } },
  "Rebuild a template, or name another": { settings: { template: "efi" } },
  "Switch `userData`": {},
  "Change `extraConfig`": {
    settings: { extraConfig: { "log.keepOld": "3" } },
    result: { extraConfig: { "log.keepOld": "3" } },
  },
  "Change a `note`": { settings: { note: "Ask the shop team" }, result: { annotation: "Ask the shop team" } },
};

const page = readFileSync(join(__dirname, "../../../docs/reference/changes.md"), "utf8");
const rows = [...page.matchAll(/^\| (.+?) +\| (nothing|live|reboot|refused|destroyed) +\|/gm)].map(
  ([, name, effect], index) => ({ name: name!, effect, id: index + 1, edit: EDITS[name!]! }),
);
type Row = (typeof rows)[number];

const before = ({ id, edit }: Row) => vm(id, edit.before?.(id));
const after = ({ id, edit }: Row) =>
  edit.after === null ? [] : [vm(id, { ...edit.before?.(id), ...edit.after?.(id) })];

test("every edit on the page is made here", () => {
  expect(rows.map(({ name }) => name)).toEqual(Object.keys(EDITS));
});

describeWithProviders("edits that are applied", () => {
  const lab = Lab.per("suite");
  const applied = rows.filter(({ effect }) => effect !== "refused");
  const uuids = new Map<number, string>();
  let planned: Record<string, string>;

  beforeAll(async () => {
    await lab.apply(applied.map(before), { templates });
    for (const { name, uuid } of await lab.vcenter.vms()) uuids.set(Number(name.slice(2)), uuid);
    await lab.vcenter.rebuildTemplate("freebsd14_template", {
      guestId: "otherGuest64",
      firmware: "efi",
      secureBoot: true,
      scsiType: "lsilogic-sas",
      disks: [{ sizeGib: 10, thick: true }],
    });
    const plan = await lab.plan(applied.flatMap(after).reverse(), {
      userData: "inline",
      templates: { ...templates, efi: "efi_template" },
      perVm: ({ id }) => rows[id - 1]!.edit.settings,
    });
    planned = vmChanges(plan);
    await lab.applyAgain();
  });

  test.each(applied)("$name: $effect", async ({ id, effect, edit }) => {
    const found = (await lab.vcenter.vms()).find(({ uuid }) => uuid === uuids.get(id));
    const effects: Record<string, string> = {
      update: found?.history.shutdowns ? "reboot" : "live",
      delete: "destroyed",
    };
    const action = planned[`vm-${id}`];
    expect(action === undefined ? "nothing" : effects[action]).toBe(effect);
    if (effect === "destroyed") expect(found).toBeUndefined();
    else expect(found).toMatchObject({ power: "poweredOn", firmware: "bios", ...edit.result });
  });

  test("the next plan is empty", () => lab.expectSettled());
});

describeWithProviders("edits that are refused", () => {
  const lab = Lab.per("suite");
  const refused = rows.filter(({ effect }) => effect === "refused");
  beforeAll(() => lab.apply(refused.map(before)));

  test.each(refused)("$name", async (row) => {
    const records = refused.flatMap((other) => (other === row ? after(other) : [before(other)]));
    try {
      synth(records, row.edit.props);
    } catch (error) {
      expect(error).toBeInstanceOf(InventoryError);
      expect((error as Error).message).toMatch(row.edit.result as RegExp);
      return;
    }
    expect(refusal(await lab.plan(records, row.edit.props))).toMatch(row.edit.result as RegExp);
  });
});
