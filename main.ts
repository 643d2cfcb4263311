import { App } from "cdktf";
import { FleetStack, loadInventory } from "cdktf-netbox-vsphere";

const app = new App();
new FleetStack(app, "fleet", {
  // "defer" lets the fleet report the file's problems together with its own, such as a missing template.
  inventory: loadInventory(process.env.INVENTORY ?? "examples/inventory.json", { onInvalid: "defer" }),
  datacenter: "dc-01",
  templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
  guest: {
    users: [
      {
        name: "admin",
        sshKeys: [
          "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIKLaRMC+PFHxXS/s+weLxsUXhv9d2fL0weRFQI7wXBlv replace-with-your-key",
        ],
      },
    ],
  },
});
app.synth();
