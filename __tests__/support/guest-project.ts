import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { App } from "cdktf";
import { FleetStack, parseInventory, type GuestDefaults } from "../../lib";
import { run } from "../../rig/run";
import { CHECKOUT } from "./package-site";
import { cli } from "./run-program";

const PROPS = { datacenter: "dc", templates: { debian12: "template" }, userData: "inline" } as const;

const MAIN = `
  import { App } from "cdktf";
  import { FleetStack, loadInventory } from ${JSON.stringify(join(CHECKOUT, "lib"))};
  const app = new App();
  const guest = require("./guest.json");
  new FleetStack(app, "fleet", { ...${JSON.stringify(PROPS)}, inventory: loadInventory("inventory.json"), guest });
  app.synth();`;

/** A user's project with no vCenter: its state is a file, and its ssh reaches nothing but the ports that it is told. */
export class GuestProject {
  private records: object[] = [];
  private guest: GuestDefaults = {};
  private ports: Record<string, number> = {};
  private keys: string[] = [];

  constructor(readonly folder: string) {
    symlinkSync(join(CHECKOUT, "node_modules"), this.path("node_modules"));
    this.write("cdktf.json", { app: "node --require tsx/cjs main.ts" });
    this.write("main.ts", MAIN);
  }

  path(name: string) {
    return join(this.folder, name);
  }

  read(name: string) {
    return readFileSync(this.path(name), "utf8");
  }

  write(name: string, content: string | object) {
    writeFileSync(this.path(name), typeof content === "string" ? content : JSON.stringify(content));
  }

  set(records: object[], guest: GuestDefaults) {
    [this.records, this.guest] = [records, guest];
    this.write("inventory.json", records);
    this.write("guest.json", guest);
  }

  /** What each VM would be built with today. */
  extraConfigs(): Record<string, Record<string, string>> {
    const props = { ...PROPS, inventory: parseInventory(this.records), guest: this.guest };
    const stack = new FleetStack(new App({ outdir: this.folder }), "fleet", props);
    const vms = Object.entries<any>(stack.toTerraform().resource.vsphere_virtual_machine);
    const guestinfo = (name: string) => stack.fleet.vm(Number(name.slice("vm-".length))).guestinfo;
    return Object.fromEntries(vms.map(([name, vm]) => [name, { ...vm.extra_config, ...guestinfo(name) }]));
  }

  /** What each VM would have been built with by the release that is unpacked in a folder. */
  async extraConfigsOf(release: string): Promise<Record<string, Record<string, string>>> {
    const script = `
      const { App } = require("cdktf"), { FleetStack, parseInventory } = require("./lib");
      const [props, records] = JSON.parse(process.argv[1]);
      const stack = new FleetStack(new App(), "fleet", { ...props, inventory: parseInventory(records) });
      const vms = stack.toTerraform().resource.vsphere_virtual_machine;
      const configs = records.map(({ id }) => ["vm-" + id, { ...vms["vm-" + id].extra_config, ...stack.fleet.vm(id).guestinfo }]);
      JSON.stringify(Object.fromEntries(configs));`;
    const input = JSON.stringify([{ ...PROPS, guest: this.guest }, this.records]);
    return JSON.parse(await run("node", ["--require", "tsx/cjs", "--print", script, input], { cwd: release }));
  }

  /** Writes the state that an apply would leave. */
  build(extraConfigs = this.extraConfigs()) {
    this.write("state.json", stateOf(extraConfigs));
    return extraConfigs;
  }

  /** Says which loopback port stands for each address, and which private keys the user holds. `first` outranks that. */
  configureSsh({ ports = {} as Record<string, number>, keys = this.keys, first = "" }) {
    [this.ports, this.keys] = [{ ...this.ports, ...ports }, keys];
    const hosts = Object.entries(this.ports).map(
      ([address, port]) => `Host ${address}\n HostName 127.0.0.1\n Port ${port}\n ProxyCommand none\n`,
    );
    const rest = [
      "ProxyCommand false",
      "IdentitiesOnly yes",
      "IdentityAgent none",
      "ConnectTimeout 30",
      `UserKnownHostsFile ${this.path("known_hosts")}`,
      ...keys.map((key) => `IdentityFile ${this.path(key)}`),
    ];
    this.write("ssh_config", `${first}${hosts.join("")}Host *\n ${rest.join("\n ")}\n`);
  }

  run(command: string, ...args: string[]) {
    const ssh = command === "accept" ? [] : ["--ssh-config", this.path("ssh_config")];
    return cli("guest", command, "--project", this.folder, "--state", this.path("state.json"), ...ssh, ...args);
  }
}

/** As `tofu show -json` prints it. */
export function stateOf(extraConfigs: Record<string, Record<string, string>>) {
  const resources = Object.entries(extraConfigs).map(([name, extra_config]) => ({
    mode: "managed",
    type: "vsphere_virtual_machine",
    name,
    values: { name, uuid: `uuid-of-${name}`, extra_config },
  }));
  return { format_version: "1.0", values: { root_module: { resources } } };
}
