import childProcess from "node:child_process";
import { VirtualMachine } from "@cdktf/provider-vsphere/lib/virtual-machine";
import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { Aspects, Fn, PgBackend, S3Backend, TerraformStack, TerraformVariable, Testing, Token } from "cdktf";
import { FleetStack, Network, snapshotOf } from "../../lib";
import { BASE_PROPS, context, disks, jsonOf, propsOf, stackOf, synth, vm } from "../support/fleet";

test("credentials are sensitive variables that may stay unset, and TLS is left on", () => {
  const { provider, variable } = synth([vm(1)]);
  expect(provider.vsphere).toEqual([
    { user: "${var.vsphere_user}", password: "${var.vsphere_password}", vsphere_server: "${var.vsphere_server}" },
  ]);
  expect(variable.vsphere_password).toMatchObject({ sensitive: true, default: null });
  expect(synth([], { vsphere: { allowUnverifiedSsl: true } }).provider.vsphere[0].allow_unverified_ssl).toBe(true);
});

test("the backend is local with no path of this machine, or the user's", () => {
  expect(synth([]).terraform.backend).toEqual({ local: { path: "../../../terraform.fleet.tfstate" } });
  expect(
    Object.keys(synth([], { backend: (stack) => new PgBackend(stack, { connStr: "" }) }).terraform.backend),
  ).toEqual(["pg"]);
  const stack = stackOf([]);
  new S3Backend(stack, { bucket: "b", key: "k" });
  expect(Object.keys(jsonOf(stack).terraform.backend)).toEqual(["s3"]);
});

test("a provider that is not used is not required", () => {
  const json = synth([vm(1)], { userData: "inline", ansibleInventory: false });
  expect(Object.keys(json.terraform.required_providers)).toEqual(["vsphere"]);
});

test("synthesis starts no process, whatever it moves and imports", () => {
  const spies = (["execSync", "spawnSync"] as const).map((name) => jest.spyOn(childProcess, name));
  const app = Testing.app();
  const records = [vm(1), vm(2), vm(3, { status: "decommissioning" })];
  new FleetStack(app, "fleet", propsOf(records, { adopt: [1], fromLoop: { vms: [2] }, forget: [4] }));
  app.synth();
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
});

describe("vm.resource", () => {
  function adjusted() {
    const stack = stackOf([vm(1, disks({ 1: 10, 2: 10 })), vm(2, context({ vmware_folder: "a" }))]);
    const count = new TerraformVariable(stack, "count", {});
    const { resource } = stack.fleet.vm(1);
    resource.numCpus = count.numberValue;
    resource.annotation = `has ${count.numberValue} and ${Fn.upper(count.stringValue)}`;
    resource.tags = count.listValue;
    resource.customAttributes = Token.asStringMap(count.value);
    resource.ignoredGuestIps = [count.stringValue, "192.0.2.1"];
    resource.addOverride("extra_config", { [count.stringValue]: "x" });
    resource.addOverride("memory", undefined);
    resource.addOverride("folder", null);
    return stack;
  }

  test("is a real VirtualMachine that takes tokens and overrides", () => {
    const stack = adjusted();
    expect(stack.fleet.vm(1).resource).toBeInstanceOf(VirtualMachine);
    expect(jsonOf(stack).resource.vsphere_virtual_machine["vm-1"]).toMatchObject({
      num_cpus: "${var.count}",
      annotation: "has ${var.count} and ${upper(var.count)}",
      tags: "${var.count}",
      custom_attributes: "${var.count}",
      extra_config: { "${var.count}": "x" },
    });
  });

  test("comes out as cdktf's own resolver gives it", () => {
    const stack = adjusted();
    stack.prepareStack();
    expect(stack.toTerraform()).toStrictEqual(TerraformStack.prototype.toTerraform.call(stack));
  });

  test("takes aspects, and overrides of the stack", () => {
    const stack = stackOf([vm(1)]);
    Aspects.of(stack).add({ visit: (node) => void (node instanceof VirtualMachine && (node.bootDelay = 5)) });
    expect(jsonOf(stack).resource.vsphere_virtual_machine["vm-1"].boot_delay).toBe(5);
    stack.addOverride("resource.vsphere_virtual_machine.vm-1.memory", 512);
    expect(jsonOf(stack).resource.vsphere_virtual_machine["vm-1"]).toMatchObject({ memory: 512, num_cpus: 2 });
  });

  test("can refer to another stack", () => {
    const app = Testing.app();
    const other = new TerraformStack(app, "other");
    new VsphereProvider(other, "vsphere", { user: "u", password: "p" });
    const network = new Network(other, "network", { datacenter: "dc-01", name: "n" });
    const stack = new FleetStack(app, "fleet", propsOf([vm(1)], { networks: { "my-vmware-network": network } }));
    const [nic] = jsonOf(stack).resource.vsphere_virtual_machine["vm-1"].network_interface;
    expect(nic.network_id).toMatch(/^\$\{data\.terraform_remote_state\./);
    expect(stack.dependsOn(other)).toBe(true);
  });
});

describe.each(["cloudinit_config", "inline"] as const)("snapshotOf, with %s user data", (userData) => {
  const digest = "Zm9vYmFy".repeat(11).slice(0, 86);
  const guest = { users: [{ ...BASE_PROPS.guest.users[0]!, passwordHash: `$6$saltsalt$${digest}` }] };
  const text = () => JSON.stringify(snapshotOf(stackOf([vm(1)], { userData, guest })), null, 1);

  test("shows cloud-init line by line", () => {
    expect(text()).toContain('"#cloud-config",');
    expect(text()).toContain("netbox-vm-1");
  });

  test("holds no password hash", () => {
    expect(text()).not.toContain(digest);
  });
});
