import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { Aspects, TerraformStack, Testing } from "cdktf";
import { Datastore, Network, Template, Vm, type VmProps } from "../../lib";
import { BASE_PROPS, context, jsonOf, nic, resourceOf, stackOf, synth, vm, type Props } from "../support/fleet";

function warningsOf(stack: TerraformStack): string[] {
  jsonOf(stack);
  const entries = stack.node.findAll().flatMap(({ node }) => node.metadata);
  return entries.filter(({ type }) => type.endsWith("warn")).map(({ data }) => data);
}

describe("an attribute that existing VMs ignore", () => {
  const customize: Props["customize"] = ({ resource }) => (resource.annotation = "mine");

  test("gets one warning, with the prop that manages it, when `customize` sets it", () => {
    expect(warningsOf(stackOf([vm(1), vm(2)], { customize }))).toEqual([
      expect.stringMatching(/`annotation` is set on the resource of vm1, vm2, .* give the prop `note`/),
    ]);
  });

  test("gets one when an aspect overrides it", () => {
    const stack = stackOf([vm(1)]);
    Aspects.of(stack).add({ visit: (node) => node instanceof Vm && node.resource.addOverride("tags", ["id"]) });
    expect(warningsOf(stack)).toEqual([expect.stringMatching(/`tags` is set .* `tagIds`/)]);
  });

  test("gets none where it is untouched, managed, or ignored on purpose", () => {
    expect(warningsOf(stackOf([vm(1), vm(2)], { adopt: [2] }))).toEqual([]);
    expect(warningsOf(stackOf([vm(1)], { customize, perVm: () => ({ note: "a" }) }))).toEqual([]);
    expect(warningsOf(stackOf([vm(1)], { customize, ignoreChanges: ["annotation"] }))).toEqual([]);
  });
});

describe("what the library adds last", () => {
  test("is ignored even where the user has replaced the lifecycle", () => {
    const { lifecycle } = resourceOf(vm(1), { customize: ({ resource }) => (resource.lifecycle = {}) });
    expect(lifecycle.ignore_changes).toEqual(["enable_logging", "vtpm"]);
  });

  test("leaves the user's own OVF mappings alone", () => {
    const template = Template.fromAttributes({ templateId: "item", guestId: "guest", inLibrary: true });
    const resource = resourceOf(vm(1, { interfaces: { 10: nic("vmx0"), 11: nic("vmx1") } }), {
      templates: { freebsd14: template },
      customize: ({ resource }) => resource.addOverride("network_interface.1.ovf_mapping", "mine"),
    });
    expect(resource.network_interface.map(({ ovf_mapping }) => ovf_mapping)).toEqual([undefined, "mine"]);
    expect(resource.clone.template_uuid).toBe("item");
  });

  test("lets only an override remove a TPM", () => {
    expect(resourceOf(vm(1, context({ vmware_tpm: false }))).lifecycle.ignore_changes).toContain("vtpm");
    const removing = resourceOf(vm(1), { customize: ({ resource }) => resource.addOverride("vtpm", []) });
    expect(removing.vtpm).toEqual([]);
    expect(removing.lifecycle.ignore_changes).not.toContain("vtpm");
  });
});

test.each<[Props, RegExp]>([
  [{ shutdownTimeoutMinutes: 11 }, /shutdownTimeoutMinutes.*10 minutes at most/],
  [{ providerVersion: "latest" }, /providerVersion.*expected a version/],
])("%j is refused", (props, message) => {
  expect(() => synth([vm(1)], props)).toThrow(message);
});

describe("ids that differ by a dot", () => {
  function stackWith(...ids: string[]) {
    const stack = new TerraformStack(Testing.app(), "own");
    new VsphereProvider(stack, "vsphere", { user: "u", password: "p" });
    const props: Omit<VmProps, "name"> = {
      compute: { resourcePoolId: "pool" },
      datastore: Datastore.fromId("store"),
      template: Template.fromAttributes({ templateId: "template", guestId: "guest", os: "debian12" }),
      cpus: 1,
      memoryMiB: 1024,
      disks: [{ sizeGiB: 10 }],
      interfaces: [{ name: "eth0", network: Network.fromId("network"), dhcp4: true }],
      guest: BASE_PROPS.guest,
      userData: "inline",
    };
    for (const id of ids) new Vm(stack, id, { ...props, name: id });
    return stack;
  }

  test("are named in an error where two VMs would be merged", () => {
    expect(() => jsonOf(stackWith("web.1", "web1"))).toThrow("own/web.1 and own/web1 would be merged into one");
    expect(Object.keys(jsonOf(stackWith("web.1", "web2")).resource.vsphere_virtual_machine)).toEqual(["web1", "web2"]);
  });

  test("and where two lookups would", () => {
    const stack = stackWith("web");
    for (const name of ["ssd.1", "ssd1"]) new Datastore(stack, name, { name, datacenter: "dc" });
    expect(() => jsonOf(stack)).toThrow("own/ssd.1 and own/ssd1 would be merged");
  });
});
