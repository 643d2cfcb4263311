import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadInventory } from "../../lib";
import { guardKeysOf, synth } from "../support/fleet";

// Users' state holds everything in expected.json. If this test fails, the code is wrong: never edit that file's values.
const FIXTURE = join(__dirname, "../fixtures/state-compatibility");

function pinned() {
  const json = synth([], {
    inventory: loadInventory(join(FIXTURE, "inventory.json")),
    vsphereTags: { category: "NetBox" },
    customAttributes: { "Service id": "service_id" },
    releasedDisks: [{ vm: 2, disk: 21, action: "delete" }],
    adopt: [3],
    fromLoop: { vms: [4] },
  });
  const vms = Object.entries<any>(json.resource.vsphere_virtual_machine).filter(([name]) => name !== "vm");
  return {
    addresses: Object.entries<any>(json.resource).flatMap(([type, named]) =>
      Object.keys(named).map((name) => `${type}.${name}`),
    ),
    guardKeys: guardKeysOf(json),
    statePath: json.terraform.backend.local.path,
    rules: Object.values<any>(json.resource.vsphere_compute_cluster_vm_anti_affinity_rule).map(({ name }) => name),
    vms: Object.fromEntries(vms.map(([name, resource]) => [name, managedPartOf(resource)])),
  };
}

/** Whatever would plan a change, with references to lookups left out, since those may be renamed. */
function managedPartOf({ extra_config: guestinfo, lifecycle, ...attributes }: any) {
  const metadata = guestinfo && JSON.parse(atob(guestinfo["guestinfo.metadata"]));
  return {
    ...JSON.parse(JSON.stringify(attributes).replace(/\$\{data\.(\w+)\.[^.]+\./g, "${$1.")),
    ignored: lifecycle.ignore_changes.toSorted(),
    instanceId: metadata?.["instance-id"],
    fingerprint: guestinfo?.["guestinfo.netbox-vsphere.fingerprint"],
    guestinfoKeys: guestinfo && Object.keys(guestinfo),
    userDataIsSensitive: guestinfo?.["guestinfo.userdata"].startsWith("${sensitive("),
  };
}

test("what users' state depends on is as it was released", () => {
  expect(pinned()).toEqual(JSON.parse(readFileSync(join(FIXTURE, "expected.json"), "utf8")));
});
