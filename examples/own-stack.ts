import { CloudinitProvider } from "@cdktf/provider-cloudinit/lib/provider";
import { VsphereProvider } from "@cdktf/provider-vsphere/lib/provider";
import { App, TerraformOutput, TerraformStack } from "cdktf";
import { Cluster, Datastore, Fleet, loadInventory, Network, Template, Vm } from "cdktf-netbox-vsphere";
import type { Construct } from "constructs";

const datacenter = "dc-01";
const guest = {
  users: [
    {
      name: "admin",
      sshKeys: [
        "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIKLaRMC+PFHxXS/s+weLxsUXhv9d2fL0weRFQI7wXBlv replace-with-your-key",
      ],
    },
  ],
};

/** Two fleets and two VMs that NetBox does not know, in a stack with providers of its own. */
export class ShopStack extends TerraformStack {
  constructor(scope: Construct, id: string) {
    super(scope, id);
    new VsphereProvider(this, "vsphere", { user: "${null}", password: "${null}" });
    new CloudinitProvider(this, "cloudinit");

    const fleetOf = (role: string): Fleet =>
      new Fleet(this, role, {
        inventory: loadInventory(`${__dirname}/inventory.json`, { select: { role } }),
        datacenter,
        templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
        guest,
      });
    const web = fleetOf("web");
    const databases = fleetOf("database");

    databases.vm(102).resource.enableDiskUuid = true;
    new TerraformOutput(this, "web1_uuid", { value: web.vm(101).resource.uuid });

    const compute = new Cluster(this, "cluster", { datacenter, name: "testcluster12" });
    const datastore = new Datastore(this, "datastore", { datacenter, name: "my-datastore" });
    const network = new Network(this, "network", { datacenter, name: "backend" });
    const template = new Template(this, "template", { datacenter, name: "debian12_template", os: "debian12" });
    for (const name of ["runner1", "runner2"]) {
      new Vm(this, name, {
        name,
        compute,
        datastore,
        template,
        cpus: 2,
        memoryMiB: 2048,
        disks: [{ sizeGiB: 20 }],
        interfaces: [{ name: "eth0", network, dhcp4: true }],
        guest,
      });
    }
  }
}

if (require.main === module) {
  const app = new App();
  new ShopStack(app, "shop");
  app.synth();
}
