import { CloudinitProvider } from "@cdktf/provider-cloudinit/lib/provider";
import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { TerraformStack, Testing } from "cdktf";
import { Datastore, Network, Template, Vm, type VmProps } from "../../lib";
import { BASE_PROPS, jsonOf } from "../support/fleet";

const eth0 = { name: "eth0", network: Network.fromId("network"), dhcp4: true };

function lone(props: Partial<VmProps> = {}) {
  const stack = new TerraformStack(Testing.app(), "own");
  new VsphereProvider(stack, "vsphere", { user: "u", password: "p" });
  new CloudinitProvider(stack, "cloudinit");
  const vm = new Vm(stack, "box", {
    name: "box",
    compute: { resourcePoolId: "pool" },
    datastore: Datastore.fromId("store"),
    template: Template.fromAttributes({ templateId: "template", guestId: "guest", os: "debian12" }),
    cpus: 1,
    memoryMiB: 1024,
    disks: [{ sizeGiB: 10 }],
    interfaces: [eth0],
    guest: BASE_PROPS.guest,
    ...props,
  });
  return { vm, resource: jsonOf(stack).resource.vsphere_virtual_machine.box };
}

test("a made-up MAC is the one that the guest looks for, and a rename does not change it on the VM", () => {
  const { vm, resource } = lone();
  const [{ mac_address }] = resource.network_interface;
  expect(mac_address).toMatch(/^02(:[0-9a-f]{2}){5}$/);
  expect(vm.payload!.metadata).toContain(mac_address);
  expect(resource.lifecycle.ignore_changes).toContain("network_interface[0].mac_address");
});

test("slots decide labels and units", () => {
  const { resource } = lone({ disks: [{ sizeGiB: 10 }, { sizeGiB: 5, slot: 15 }] });
  expect(resource).toMatchObject({ scsi_controller_count: 2, disk: [{}, { label: "Hard disk 16", unit_number: 15 }] });
});

test.each<[Partial<VmProps>, RegExp]>([
  [{ disks: [] }, /Start with 0/],
  [{ disks: [{ sizeGiB: 1 }, { sizeGiB: 1, slot: 0 }] }, /slots \[0, 0\]/],
  [{ interfaces: [] }, /Give 1 to 10/],
  [{ interfaces: [eth0, eth0] }, /interfaces\[1\] repeats/],
  [{ interfaces: [{ ...eth0, mac: "0050.5600.0001" }] }, /Write it like/],
  [{ template: Template.fromAttributes({ templateId: "t", guestId: "g" }) }, /the OS is not known/],
  [{ os: "os2" }, /none of freebsd, .*, windows/],
  [{ guest: {} }, /log in/],
])("refuses %j", (props, message) => {
  expect(() => lone(props)).toThrow(message);
});
