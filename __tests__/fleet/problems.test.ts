import { createHash } from "node:crypto";
import { InventoryError } from "../../lib";
import { EXAMPLE_USER } from "../../templates/project/example-user";
import { context, disks, stackOf, vm, type Props } from "../support/fleet";

function problemsOf(records: object[], props?: Props) {
  try {
    stackOf(records, props);
  } catch (error) {
    if (error instanceof InventoryError) return error.problems.map(({ vm, message }) => `${vm?.id ?? "-"} ${message}`);
    throw error;
  }
  return [];
}

describe("problems", () => {
  test("the inventory's and the fleet's come at once", () => {
    const records = [
      vm(1, { vcpus: null }),
      vm(2, { custom_fields: { server_os: "freebsd15" } }),
      vm(3, { config_context: {} }),
    ];
    expect(problemsOf(records, { options: { onInvalid: "defer" } })).toEqual([
      expect.stringMatching(/^1 vcpus/),
      '2 no template for OS "freebsd15". Add it to `templates`, which has freebsd13 and freebsd14.',
      expect.stringMatching(/^3 no datastore/),
    ]);
  });

  test.each<[string, object, Props, RegExp]>([
    ["no datacenter", {}, { datacenter: undefined }, /no datacenter/],
    ["no cluster", { cluster_name: null }, {}, /no cluster/],
    ["a token in a name", { name: "${TfToken[TOKEN.1]}" }, {}, /name holds what cdktf takes/],
    ["a token in the config context", context({ x: ["#{TfToken[TOKEN.1]}"] }), {}, /configContext\.x\.0 holds/],
    ["a number token", context({ x: "-1.888154589708815e+289" }), {}, /configContext\.x holds/],
    ["a made-up token in a setting", {}, { extraConfig: { a: "${TfToken[TOKEN.999999999]}" } }, /extraConfig a holds/],
    ["decomposed Unicode", {}, { perVm: () => ({ note: "e\u0301" }) }, /note is not in Unicode's composed form/],
    ["a control character", {}, { perVm: () => ({ note: "a\0" }) }, /note holds a control character/],
    ["a name that is too long once stored", { name: "%".repeat(27) + "a" }, {}, /name takes 82 bytes/],
    ["a folder that is a pattern", context({ vmware_folder: "a/*" }), {}, /folder "a\/\*"/],
    ["a guestinfo key in extraConfig", {}, { extraConfig: { "guestinfo.userdata": "x" } }, /Set it there/],
    ["a large guestinfo value", {}, { extraConfig: { "guestinfo.x": "x".repeat(65537) } }, /takes 65 KiB/],
    ["CPUs that fill no socket", {}, { hardware: { coresPerSocket: 4 } }, /2 CPUs do not fill sockets of 4/],
    [
      "releasing the boot disk",
      disks({ 5: 10, 6: 10 }),
      { releasedDisks: [{ vm: 1, disk: 5, action: "delete" }] },
      /boot disk/,
    ],
    ["keeping a disk with no record", {}, { releasedDisks: [{ vm: 1, disk: 5, action: "keep" }] }, /Keep its record/],
    ["a misspelt setting", {}, { perVm: () => ({ placement: { foldr: "a" } }) as any }, /perVm.placement: .*folder/],
    ["a misspelt option of adopt", {}, { adopt: () => ({ disk: [] }) as any }, /adopt: .*disks/],
    ["rescue while held", { status: "offline" }, { rescue: { 1: { datastore: "d", path: "p" } } }, /Make it active/],
    ["two origins", {}, { adopt: [1], fromLoop: { vms: [1] } }, /both `adopt` and `fromLoop`/],
    ["a bad disk address", {}, { adopt: () => ({ disks: [{ label: "a", address: "0:1" }] }) }, /like scsi:0:1/],
    [
      "skipping without the guard",
      { vcpus: null },
      { protect: false, options: { onInvalid: "skip" } },
      /would destroy it/,
    ],
  ])("%s", (_, fields, props, message) => {
    expect(problemsOf([vm(1, fields)], props)).toContainEqual(expect.stringMatching(message));
  });

  test.each<[object, RegExp]>([
    [{ fromloop: { vms: [1] } }, /fleet: props: "fromloop" is unknown.*fromLoop/],
    [{ vsphere: { allowUnverifiedSSL: true } }, /allowUnverifiedSsl/],
    [{ inventory: Promise.resolve() }, /Await fetchInventory/],
    [{ templates: { freebsd14: { nam: "x" } } }, /templates.freebsd14: expected a name/],
    [{ protect: null }, /props.protect: .*boolean/],
    [{ forget: ["1"] }, /props.forget.0/],
    [{ releasedDisks: [{ vm: 1, disk: 5, action: "drop" }] }, /releasedDisks.0.action.*detach/],
    [{ templates: undefined }, /props.templates is missing/],
  ])("the props %j are refused", (props, message) => {
    expect(() => stackOf([vm(1)], props)).toThrow(message);
  });

  test("a VM is not adopted and destroyed in one plan", () => {
    const records = [vm(1, { status: "decommissioning" }), vm(2, { name: "vm1" })];
    expect(problemsOf(records, { adopt: [2] })).toEqual([expect.stringContaining("`forget` 1")]);
    expect(problemsOf(records, { adopt: [2], forget: [1] })).toEqual([]);
  });

  test("user data past 64 KiB is refused", () => {
    const noise = createHash("shake256", { outputLength: 60_000 }).digest("base64");
    const perVm = () => ({ guest: { files: [{ path: "/big", content: noise }] } });
    expect(problemsOf([vm(1)], { perVm })).toEqual([expect.stringMatching(/guestinfo.userdata takes \d+ KiB/)]);
  });

  test("a name that clashes only under the fleet's defaults is found", () => {
    const records = [vm(1, { name: "twin" }), vm(2, { name: "twin", ...context({ vmware_folder: "prod" }) })];
    expect(problemsOf(records)).toEqual([]);
    expect(problemsOf(records, { placement: { folder: "prod" } })).toEqual([
      expect.stringMatching(/^1 .*VM 2/),
      expect.stringMatching(/^2 .*VM 1/),
    ]);
  });

  test.each<[Props, string[]]>([
    [{}, []],
    [{ adopt: [1, 9] }, ["`adopt` has VM 9, and the inventory does not. Check the id."]],
    [{ releasedDisks: [{ vm: 1, disk: 21, action: "delete" }] }, [expect.stringContaining("NetBox has it on VM 2")]],
    [{ guest: { users: [EXAMPLE_USER] } }, [expect.stringContaining("the example SSH key")]],
  ])("the props %j leave these warnings", (props, warnings) => {
    const { fleet } = stackOf([vm(1), vm(2, disks({ 20: 10, 21: 10 }))], props);
    expect(fleet.node.metadata.map(({ data }) => data)).toEqual(warnings);
  });

  test("skipping leaves a warning", () => {
    const { fleet } = stackOf([vm(1), vm(2, { custom_fields: { server_os: "plan9" } })], {
      options: { onInvalid: "skip" },
    });
    expect(fleet.skipped).toMatchObject([{ id: 2, reason: "invalid" }]);
    expect(fleet.node.metadata).toMatchObject([{ data: expect.stringContaining("vm2 (VM 2)") }]);
  });
});
