export function readme(name: string): string {
  return `# ${name}

The VMs recorded in NetBox, built on vSphere by OpenTofu. The settings are in \`main.ts\`, and the manual is in
\`node_modules/cdktf-netbox-vsphere/docs\`.

| Command | Does |
|---|---|
| \`npm install\` | Installs what the rest need |
| \`npm run check\` | Lists the VMs, and all problems and warnings |
| \`npm run synth\` | Checks the types, and writes \`cdktf.out/stacks/fleet\` |
| \`npm test\` | Compares each stack with its snapshot. The first run outside CI writes \`__snapshots__\`: commit it |

## From the example to your VMs

\`inventory.json\` is an example, and so are the datacenter, the templates and the SSH key in \`main.ts\`. One of the manual's guides replaces them:

- \`first-vm.md\` builds a VM, from a file or from NetBox.
- \`take-over.md\` takes over the VMs that already run. If you have any, follow it before you apply.

After that, \`tasks.md\` has the everyday tasks. With \`VSPHERE_SERVER\`, \`VSPHERE_USER\` and \`VSPHERE_PASSWORD\` set:

\`\`\`sh
npx netbox-vsphere plan    # says what would happen to each VM
npx netbox-vsphere apply   # says it again, asks, and does it
\`\`\`

Plain OpenTofu works too: \`npm run synth\`, and then \`tofu init\` and \`tofu apply\` in \`cdktf.out/stacks/fleet\`.

The state is \`terraform.fleet.tfstate\`, which git ignores since it can hold secrets. Back it up, or give the stack a \`backend\`.
`;
}
