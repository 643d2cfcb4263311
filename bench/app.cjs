// What a user's app does, on the built package: node app.cjs INVENTORY OUTDIR USER_DATA [LEDGER]
const { App } = require("cdktf");
const { FleetStack, loadInventory, PartitionedFleet } = require("cdktf-netbox-vsphere");

const [inventory, outdir, userData, ledger] = process.argv.slice(2);
const app = new App({ outdir });
const props = {
  inventory: loadInventory(inventory),
  datacenter: "dc-01",
  templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
  guest: {
    users: [
      { name: "admin", sshKeys: ["ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIKLaRMC+PFHxXS/s+weLxsUXhv9d2fL0weRFQI7wXBlv"] },
    ],
  },
  userData,
};
if (ledger) new PartitionedFleet(app, "fleet", { ...props, partitionBy: { idRange: 50 }, ledger });
else new FleetStack(app, "fleet", props);
app.synth();
