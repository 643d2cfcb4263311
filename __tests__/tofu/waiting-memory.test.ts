import { StoredState } from "../../lib/tofu/partial/stored-state";
import { keepWaitingMemories } from "../../lib/tofu/partial/waiting-memory";

const MEMORY = "terraform_data.netbox_vsphere_memory";
const STATED = "local.netbox_vsphere_stated";

const memoryOf = (id: number) => ({ keys: `vm-${id}`, name: `web${id}`, nics: [id * 10] });

/** The blocks of a slice in which these VMs wait, where the state remembers VMs 1 and 2, and VM 3 is new. */
function sliceWithWaiting(...waiting: number[]) {
  const input = { value: { vms: { "vm-1": memoryOf(1), "vm-2": memoryOf(2) } } };
  const resources = [
    { mode: "managed", type: "terraform_data", name: "netbox_vsphere_memory", instances: [{ attributes: { input } }] },
  ];
  const blocks = new Map<string, any>([
    [STATED, { "vm-1": memoryOf(1), "vm-2": memoryOf(2), "vm-3": memoryOf(3) }],
    [MEMORY, { lifecycle: { ignore_changes: ["input.since", "input.vms.vm-1.nics[0]", "input.vms.vm-2.nics[0]"] } }],
  ]);
  keepWaitingMemories(blocks, new StoredState({ resources } as any, "."), new Set(waiting));
  return { stated: blocks.get(STATED), kept: blocks.get(MEMORY).lifecycle.ignore_changes };
}

test("a VM that waits keeps all that is remembered of it, and its edits are not checked", () => {
  const { stated, kept } = sliceWithWaiting(2);
  expect(kept).toEqual(["input.since", "input.vms.vm-1.nics[0]", "input.vms.vm-2"]);
  expect([stated["vm-1"], stated["vm-2"]]).toEqual([memoryOf(1), { ...memoryOf(2), resting: true }]);
});

test("a new VM that waits is not remembered as built", () => {
  const { stated, kept } = sliceWithWaiting(3);
  expect(stated["vm-3"]).toEqual({ keys: "", name: "" });
  expect(kept).not.toContain("input.vms.vm-3");
});
