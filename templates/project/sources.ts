import { EXAMPLE_USER } from "./example-user";

// Both files run as they are whether package.json says "commonjs" or "module".

export const MAIN = `import { existsSync } from "node:fs";
import { App } from "cdktf";
import { FleetStack, loadInventory } from "cdktf-netbox-vsphere";

export const app = new App();
new FleetStack(app, "fleet", {
  // INVENTORY is how \`netbox-vsphere check FILE\` tries another file.
  inventory: loadInventory(process.env.INVENTORY ?? "inventory.json", {
    // A VM with a faulty record is left as it is, or not built, and the others go ahead.
    onInvalid: "hold",
    // Neither a renamed interface nor a new one moves a NIC.
    interfaceOrder: "id",
    // What \`netbox-vsphere discover\` has found. To take over the VMs in it, give the fleet \`adopt: "discovered"\`.
    discovery: existsSync("discovery.json") ? "discovery.json" : undefined,
  }),
  datacenter: "dc-01",
  // What to clone in vCenter for each OS in NetBox.
  templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
  // The quickest to plan. \`netbox-vsphere show VM\` prints what a guest gets.
  userData: "inline",
  guest: {
    users: [
      {
        name: "${EXAMPLE_USER.name}",
        sshKeys: [
          "${EXAMPLE_USER.sshKeys[0]}",
        ],
      },
    ],
    // What a config context may set. Users, files or commands would give root to whoever can edit one.
    allowFromNetBox: ["hostname", "domain", "keyboard", "locale", "timezone", "routes"],
  },
});
app.synth();
`;

export const SNAPSHOT_TEST = `import { TerraformStack, Testing } from "cdktf";
import { snapshotOf } from "cdktf-netbox-vsphere";

// If a difference is what you meant, accept it: npm test -- --updateSnapshot
test("each stack is the one that was reviewed", async () => {
  // A scratch folder, so that cdktf.out stays as it is.
  process.env.CDKTF_OUTDIR = Testing.app().outdir;
  const { app } = await import("./main");

  for (const stack of app.node.findAll().filter(TerraformStack.isStack)) {
    expect(snapshotOf(stack)).toMatchSnapshot(stack.node.id);
  }
});
`;
