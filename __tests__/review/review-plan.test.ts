import { reviewPlan, vmsFailing } from "../../lib/review";
import { FINGERPRINT_KEY, FINGERPRINTS_VARIABLE } from "../../lib/stack-names";
import { disk, findingsOf, guardKey, planOf, priorState, recordChange, releasedKey, vmChange } from "../support/plans";

const effectsOf = (changes, more = {}) => findingsOf(changes, more).map((finding) => finding.split(":")[0]);

test("VMs come worst first, then by name", () => {
  const { vms, unchanged } = reviewPlan(
    planOf([
      vmChange(10, ["create"]),
      vmChange(9, ["create"]),
      vmChange(1, ["no-op"]),
      vmChange(2, ["forget"]),
      vmChange(3, ["update"], { to: { name: "renamed", num_cpus: 4 } }),
      vmChange(4, ["create", "delete"]),
      vmChange(5, ["delete"]),
    ]),
  );
  expect(vms.map(({ name, effect }) => `${name} ${effect}`)).toEqual([
    "vm5 destroy",
    "vm4 replace",
    "vm3 shutdown",
    "vm2 forget",
    "vm9 create",
    "vm10 create",
  ]);
  expect(unchanged).toBe(1);
});

test.each([
  [
    vmChange(1, ["delete"], { from: { disk: [disk(0), disk(1, { keep_on_remove: true })] } }),
    'destroy: is destroyed with disk "Hard disk 1" (10 GiB), leaving disk "Hard disk 2" (10 GiB) behind',
  ],
  [vmChange(1, ["delete"], { deposed: "00000001" }), "its old copy"],
  [vmChange(1, ["delete", "create"], { action_reason: "replace_because_tainted" }), "because it is tainted"],
  [
    vmChange(1, ["delete", "create"], { change: { replace_paths: [["clone", 0, "template_uuid"]] } }),
    "because clone cannot change in place",
  ],
  [vmChange(1, ["no-op"], { previous_address: 'vsphere_virtual_machine.vm["1"]' }), "adopt: is taken over from"],
])("explains action %#", (change, words) => {
  expect(findingsOf([change])).toEqual([expect.stringContaining(words)]);
});

test("a VM that was deleted in vCenter is not called new", () => {
  expect(findingsOf([vmChange(1, ["create"])], { resource_drift: [vmChange(1, ["delete"])] })).toEqual([
    expect.stringMatching(/^create: was deleted outside OpenTofu/),
  ]);
});

test("an import shows what the input says and the VM will not get", () => {
  const expressions = {
    num_cpus: { constant_value: 8 },
    memory: { constant_value: 2048 },
    network_interface: [{ mac_address: { constant_value: "00:50:56:00:00:09" } }],
  };
  const configuration = { root_module: { resources: [{ address: "vsphere_virtual_machine.vm-1", expressions }] } };
  expect(
    findingsOf([vmChange(1, ["no-op"], { change: { importing: { id: "/dc/vm/a" } } })], { configuration }),
  ).toEqual([
    "adopt: is imported, and nothing on it changes",
    "adopt: keeps 2 as its CPU count, though the input says 8",
    "adopt: keeps 00:50:56:00:00:01 as the MAC of NIC 1, though the input says 00:50:56:00:00:09",
  ]);
});

test("the records of releases and adoptions are not among the other changes", () => {
  const names = ["vm-1_delete-slot-1", "vm-1_detach-slot-12", "vm-2_adopted-at", "mine"];
  const changes = names.map((name, index) => recordChange(name, index % 2 ? "delete" : "create"));
  expect(reviewPlan(planOf(changes)).otherChanges).toEqual([{ address: "terraform_data.mine", actions: ["delete"] }]);
});

describe("the guard", () => {
  const guarded = priorState(["vm-1", "vm-1/disk-7/slot-1", "vm-2"].map((key) => guardKey(key)));
  const losing = (count) => {
    const disks = (lost) => [0, 1, 2].map((unit) => disk(unit, unit > 0 && unit <= lost ? { label: "<deleted>" } : {}));
    return vmChange(1, ["update"], { from: { disk: disks(0) }, to: { disk: disks(count) } });
  };

  test.each([
    ["a destroy", [vmChange(1, ["delete"])], ["unguarded", "destroy"]],
    ["a destroy with another VM's release", [vmChange(1, ["delete"]), releasedKey("vm-2")], ["unguarded", "destroy"]],
    [
      "a destroy with a disk's release",
      [vmChange(1, ["delete"]), releasedKey("vm-1/disk-7/slot-1")],
      ["unguarded", "destroy"],
    ],
    ["a released destroy", [vmChange(1, ["delete"]), releasedKey("vm-1")], ["destroy"]],
    ["a destroy of a VM that it never held", [vmChange(3, ["delete"])], ["destroy"]],
    ["a replacement", [vmChange(1, ["delete", "create"])], ["unguarded", "replace"]],
    ["a lost disk", [losing(1)], ["unguarded", "disk-loss"]],
    ["a released disk", [losing(1), releasedKey("vm-1/disk-7/slot-1")], ["disk-loss"]],
    [
      "a release that an apply left half done",
      [losing(1), recordChange("vm-1_delete-slot-1", "create")],
      ["disk-loss"],
    ],
    ["a spent release", [losing(1), recordChange("vm-1_detach-slot-1", "no-op")], ["unguarded", "disk-loss"]],
    [
      "two disks, one released by its key and its record",
      [losing(2), releasedKey("vm-1/disk-7/slot-1"), recordChange("vm-1_delete-slot-1", "create")],
      ["unguarded", "disk-loss", "disk-loss"],
    ],
    [
      "two disks, one released",
      [losing(2), releasedKey("vm-1/disk-7/slot-1")],
      ["unguarded", "disk-loss", "disk-loss"],
    ],
  ])("%s", (_, changes, effects) => expect(effectsOf(changes, guarded)).toEqual(effects));

  test("covers a VM from the plan that first guards it", () => {
    expect(effectsOf([losing(1), guardKey("vm-1", "create")])).toEqual(["unguarded", "disk-loss"]);
  });

  test("has done its job in a plan that failed", () => {
    const checks = [{ instances: [{ problems: [{ message: "A condition failed." }] }, {}] }];
    expect(
      reviewPlan(planOf([vmChange(1, ["delete"]), guardKey("vm-1", "delete")], { errored: true, checks })),
    ).toMatchObject({
      errored: true,
      refusals: [expect.stringContaining("The guard misses vm-1."), "A condition failed."],
      vms: [{ effect: "destroy" }],
      otherChanges: [],
    });
  });

  test("a VM that went round it fails every gate", () => {
    const review = reviewPlan(planOf([vmChange(1, ["delete"])], guarded));
    expect([vmsFailing(review, ["stale"]), vmsFailing(review, ["unguarded", "live"])]).toEqual([["vm1"], ["vm1"]]);
    expect(vmsFailing(review, [])).toEqual([]);
  });
});

describe("guests that no longer match", () => {
  const reviewOf = (built, today, actions = ["no-op"]) => {
    const change = vmChange(1, actions, { from: { extra_config: { [FINGERPRINT_KEY]: built } } });
    return reviewPlan(planOf([change], { variables: { [FINGERPRINTS_VARIABLE]: { value: { "vm-1": today } } } }));
  };

  test("are listed with what differs and how to rebuild them, and fail only their own gate", () => {
    const review = reviewOf("name=1 network=1 settings=1", "name=1 network=2 settings=2");
    expect(review.stale).toEqual([
      {
        name: "vm1",
        address: "vsphere_virtual_machine.vm-1",
        differences: ["network", "settings"],
        rebuildCommand: "tofu apply '-replace=vsphere_virtual_machine.vm-1'",
      },
    ]);
    expect([vmsFailing(review, ["stale"]), vmsFailing(review, ["create"])]).toEqual([["vm1"], []]);
  });

  test.each([
    ["matches", "name=1", "name=1", undefined],
    ["was built elsewhere", undefined, "name=1", undefined],
    ["has no fingerprint today", "name=1", undefined, undefined],
    ["predates a part of the fingerprint", "name=1", "name=1 newer=1", undefined],
    ["is being rebuilt", "name=1", "name=2", ["delete", "create"]],
  ])("do not include one that %s", (_, built, today, actions) => {
    expect(reviewOf(built, today, actions).stale).toEqual([]);
  });
});
