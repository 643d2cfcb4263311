import { Testing } from "cdktf";
import { FleetStack, loadInventory, snapshotOf } from "cdktf-netbox-vsphere";

test("the plan for the database servers is the one that was reviewed", () => {
  const stack = new FleetStack(Testing.app(), "fleet", {
    inventory: loadInventory(`${__dirname}/inventory.json`, { select: { role: "database" } }),
    datacenter: "dc-01",
    templates: { freebsd14: "freebsd14_template" },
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

  expect(snapshotOf(stack)).toMatchSnapshot();
});
