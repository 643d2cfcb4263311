import { readFile, symlink } from "node:fs/promises";
import { dirname, delimiter, join } from "node:path";
import { inTerminal } from "../../rig/terminal";
import { Workspace } from "../../rig/tofu";
import { startVcenter, type Vcenter } from "../../rig/vcenter";
import { EXAMPLE_KEY_COMMENT, EXAMPLE_USER } from "../../templates/project/example-user";
import { quote } from "../../templates/shell";

const ROOT = join(__dirname, "..", "..");
const NETBOX_VSPHERE = `node --require tsx/cjs ${quote(join(ROOT, "lib", "cli", "bin.ts"))}`;

type Records = Record<string, Record<string, unknown>>;

/**
 * Applies the README's example to a simulated vCenter, makes a day's edits in its inventory, and gives the terminal's
 * text, colours included, after `plan`.
 */
export async function examplePlan(): Promise<string> {
  const vcenter = await startVcenter();
  try {
    const workspace = await Workspace.create({ env: vcenter.env });
    return await planIn(workspace, vcenter).finally(() => workspace.dispose());
  } finally {
    await vcenter.stop();
  }
}

async function planIn(workspace: Workspace, vcenter: Vcenter): Promise<string> {
  const PATH = [dirname(workspace.binary), process.env.PATH].join(delimiter);
  const env = { ...workspace.env, PATH, FORCE_COLOR: "1", NO_COLOR: undefined };
  const run = async (command: string, records: Records): Promise<string> => {
    await workspace.write("inventory.json", JSON.stringify(records));
    const { code, text } = await inTerminal(`${NETBOX_VSPHERE} ${command}`, { cwd: workspace.folder, env });
    if (code !== 0) throw new Error(`netbox-vsphere ${command} failed (${code}):\n${text}`);
    return text;
  };
  await symlink(join(ROOT, "node_modules"), join(workspace.folder, "node_modules"));
  await workspace.write("cdktf.json", JSON.stringify({ app: "node --require tsx/cjs main.ts" }));
  await workspace.write("main.ts", await readmeApp());

  const records = JSON.parse(await readFile(join(ROOT, "examples", "inventory.json"), "utf8")) as Records;
  await run("apply --yes", records);
  await vcenter.setExtraConfig("310-web1.example.org", { "SET.guest.toolsRunningStatus": "guestToolsRunning" });
  return `$ npx netbox-vsphere plan\n${await run("plan", edited(records))}`;
}

async function readmeApp(): Promise<string> {
  const [, code = ""] = /```ts\n(.*?)```/s.exec(await readFile(join(ROOT, "README.md"), "utf8")) ?? [];
  return code
    .replace('"cdktf-netbox-vsphere"', JSON.stringify(join(ROOT, "lib")))
    .replace("ssh-ed25519 AAAA…", EXAMPLE_USER.sshKeys[0].replace(EXAMPLE_KEY_COMMENT, "admin"));
}

function edited({ 101: web1, 102: db1, 103: ns1 }: Records): Records {
  const nic = { name: "vmx0", ip: "192.0.2.13/24", gateway: "192.0.2.1", vmware_network_name: "my-vmware-network" };
  return {
    101: { ...web1, vcpus: 4 },
    102: { ...db1, disks: { 501: { name: "system", size: 20 }, 502: { name: "data", size: 200 } } },
    103: { ...ns1, status: "decommissioning" },
    104: { ...web1, id: 104, name: "web2.example.org", status: "staged", interfaces: { 1005: nic } },
  };
}
