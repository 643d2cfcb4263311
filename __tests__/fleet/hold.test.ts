import { formatReview, parseInventory, reviewPlan } from "../../lib";
import { checkResult } from "../../lib/cli/views/check-result";
import { checkSummary } from "../../lib/cli/views/check-text";
import { inspected } from "../../lib/fleet/inspection";
import { settleFleet } from "../../lib/fleet/settle";
import { HELD_VARIABLE } from "../../lib/stack-names";
import { BASE_PROPS, nic, stackOf, synth, vm, type Props } from "../support/fleet";

const HOLD: Props = { options: { onInvalid: "hold" } };
const at = (id: number, ip: string) => ({ interfaces: { [id * 10]: nic("vmx0", undefined, { ip }) } });
const heldIn = (json: any) => Object.keys(json.variable[HELD_VARIABLE]?.default ?? {});
const templateOf = (record: object, props?: Props) =>
  synth([record], props).resource.vsphere_virtual_machine["vm-1"].clone.template_uuid;

describe('onInvalid: "hold"', () => {
  test.each<[string, object, Props?]>([
    ["a fault of its record", { vcpus: "many" }],
    ["no interface", { interfaces: {} }],
    ["an unknown status", { status: "retired" }],
    ["no template", { custom_fields: { server_os: "plan9" } }],
    ["text that looks like a token", { name: "${TfToken[TOKEN.99999]}", tags: ["${TfToken[TOKEN.99999]}"] }],
    ["a folder that cannot be found", { config_context: { vmware_datastore: "d", vmware_folder: "a*" } }],
    ["a callback that throws", {}, { perVm: ({ id }) => (id === 2 ? (null as any).note : {}) }],
    ["a stated order that names no NIC", {}, { perVm: ({ id }) => (id === 2 ? { interfaces: [99] } : {}) }],
  ])("holds one VM for %s", (...[, fields, props]) => {
    const json = synth([vm(1), vm(2, fields)], { ...HOLD, vsphereTags: { category: "NetBox" }, ...props });
    expect(heldIn(json)).toEqual(["vm-2"]);
    expect(json.resource.vsphere_virtual_machine).toMatchObject({
      "vm-1": { name: "vm1" },
      "vm-2": { lifecycle: { ignore_changes: "all", prevent_destroy: true } },
    });
    expect(json.resource.vsphere_folder).toBeUndefined();
  });

  test.each<[string, object[], string[]]>([
    ["an address", [vm(1, at(1, "192.0.2.5/24")), vm(2, at(2, "192.0.2.5/24"))], ["vm-2"]],
    ["a name", [vm(1), vm(2, { name: "VM1" })], ["vm-2"]],
    ["the name of a newer VM that is active", [vm(1, { name: "vm2", status: "staged" }), vm(2)], ["vm-1"]],
    ["the name of a held VM", [vm(1, { memory: null }), vm(2, { name: "vm1" })], ["vm-1", "vm-2"]],
    [
      "the address of a VM whose status is unknown",
      [vm(1, { status: "odd", ...at(1, "192.0.2.5/24") }), vm(2, at(2, "192.0.2.5/24"))],
      ["vm-1", "vm-2"],
    ],
  ])("holds the newcomer that takes %s", (_, records, held) => {
    expect(heldIn(synth(records, HOLD))).toEqual(held);
    expect(heldIn(synth(records.toReversed(), HOLD))).toEqual(held);
  });

  const records = [vm(1), vm(2, { memory: null })];

  test("is loud in the synthesis", () => {
    const { fleet } = stackOf(records, HOLD);
    expect(fleet.node.metadata).toMatchObject([{ data: expect.stringMatching(/HELD[^]*vm2 \(VM 2\)\n.*memory/) }]);
    expect(() => fleet.vm(2)).toThrow("holds VM 2");
  });

  test("is loud in check, and fails it only if that is strict", () => {
    const settings = { guest: BASE_PROPS.guest, inventory: parseInventory(records, HOLD.options) };
    const fleets = [inspected(settleFleet(settings), settings, () => ({ stack: "", address: "" }))];
    const result = checkResult({ fleets, annotations: [] });
    expect(result).toMatchObject({ ok: true, vms: [{ id: 1 }, { id: 2, held: true }] });
    expect(checkSummary(result)).toContain("1 VM HELD");
    expect(checkResult({ fleets, annotations: [] }, { strict: true }).ok).toBe(false);
  });

  test.each(["text", "markdown"] as const)("is loud in a review as %s", (format) => {
    const variables = { [HELD_VARIABLE]: { value: synth(records, HOLD).variable[HELD_VARIABLE].default } };
    const text = formatReview(reviewPlan({ format_version: "1.2", errored: false, variables }), { format });
    expect(text).toContain("vm2 is not built: memory is missing.");
    expect(text).toContain("1 VM held.");
  });
});

describe("a record that shows that its machine exists", () => {
  const UUID = "4203aaaa-0000-0000-0000-000000000001";
  test.each<[string, object]>([
    ["only vSphere gives out", { interfaces: { 10: nic("vmx0", undefined, { mac_address: "00:0C:29:01:02:03" }) } }],
    ["serial number", { serial: UUID }],
    ["custom field", { custom_fields: { server_os: "freebsd14", vm_uuid: UUID } }],
    ["tag of a sync tool", { tags: ["NetBox-synced"] }],
    ["interface that a sync tool named", { interfaces: { 10: nic("Network adapter 1") } }],
    ["named as vCenter names them", { disks: { 10: { name: "Hard disk 1", size: 10 } } }],
  ])("is cloned only if it is staged: %s", (sign, fields) => {
    expect(templateOf(vm(1, fields))).toMatch(new RegExp(`^none: .*${sign}`));
    expect(templateOf(vm(1, { ...fields, status: "staged" }))).toMatch(/^\$\{data/);
    expect(templateOf(vm(1, fields), { buildStatuses: ["staged", "active"] })).toMatch(/^\$\{data/);
  });
});
