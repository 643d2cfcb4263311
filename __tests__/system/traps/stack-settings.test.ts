import { Folder } from "@cdktf/provider-vsphere/lib/folder";
import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { TerraformStack, Testing } from "cdktf";
import { Fleet } from "../../../lib";
import { datacenterId } from "../../../lib/constructs/lookup";
import { jsonOf, propsOf, synth, vm } from "../../support/fleet";
import { Lab, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

describeWithProviders("what a stack sets", () => {
  const lab = Lab.per("test");

  test("OpenTofu installs the provider's version that is asked for, and no other", async () => {
    await lab.workspace.writeStack(synth([vm(1)], { providerVersion: "2.0.1" }));
    await expect(lab.workspace.init()).rejects.toThrow(/vmware\/vsphere[^]*2\.0\.1/);
    expect((await lab.plan([vm(1)], { providerVersion: "~> 2.15.0" })).code).toBe(2);
  });

  test("a folder that is given as a token is made once, and so is one below it", async () => {
    function stackWithFolder() {
      const stack = new TerraformStack(Testing.app(), "own");
      const { VSPHERE_USER: user, VSPHERE_PASSWORD: password, VSPHERE_SERVER: vsphereServer } = lab.vcenter.env;
      new VsphereProvider(stack, "vsphere", { user, password, vsphereServer });
      const config = { path: "Shop", type: "vm", datacenterId: datacenterId(stack, { datacenter: "dc-01" }) };
      const { path } = new Folder(stack, "shop", config);
      const perVm = ({ id }) => ({ placement: { folder: id === 1 ? path : `${path}/web` } });
      new Fleet(stack, "fleet", propsOf([vm(1), vm(2)], { perVm, userData: "inline" }));
      return jsonOf(stack);
    }
    await lab.workspace.writeStack(stackWithFolder());
    await lab.applyAgain();
    expect((await lab.vcenter.vms()).map(({ folder }) => folder)).toEqual(["Shop", "Shop/web"]);
    await lab.workspace.writeStack(stackWithFolder());
    await lab.expectSettled();
  });

  test("a VM without logging, as released, keeps that; a Windows VM keeps its template's TPM", async () => {
    await lab.vcenter.createVm({ name: "windows", guestId: "windows2019srvNext_64Guest", tpm: true, template: true });
    const records = [vm(1), vm(2, { custom_fields: { server_os: "windows2022" } })];
    const templates = { freebsd14: "freebsd14_template", windows2022: "windows" };
    await lab.workspace.write("secrets.auto.tfvars", 'windows_admin_password = "Simulated-1"');
    await lab.apply(records, { templates, customize: ({ resource }) => (resource.enableLogging = false) });
    expect(await lab.vcenter.vms()).toMatchObject([
      { logging: false, tpm: false },
      { logging: false, tpm: true },
    ]);
    expect(vmChanges(await lab.plan(records, { templates }))).toEqual({});
    const customize = ({ resource }) => (resource.enableLogging = true);
    expect(vmChanges(await lab.plan(records, { templates, customize }))).toEqual({
      "vm-1": "update",
      "vm-2": "update",
    });
  });
});
