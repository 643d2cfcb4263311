import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { attempt } from "../../rig/run";
import { Workspace } from "../../rig/tofu";
import { startVcenter, type Vcenter } from "../../rig/vcenter";
import { quote } from "../../templates/shell";
import { BASE_PROPS } from "./fleet";

const CHECKOUT = join(__dirname, "..", "..");
const BIN = "node_modules/.bin/netbox-vsphere";
const TSX = join(CHECKOUT, "node_modules", "tsx", "dist", "cjs", "index.cjs");

/** The command line of `netbox-vsphere`, from this checkout's sources. */
export const NETBOX_VSPHERE = [process.execPath, "--require", TSX, join(CHECKOUT, "lib", "cli", "bin.ts")] as const;

/** All but `construct` are code. */
export interface App {
  /** Of `loadInventory`. */
  options?: string;
  /** Beside `BASE_PROPS`. */
  props?: string;
  /** Runs before the synthesis, with `app` and `fleet`. */
  after?: string;
  construct?: "FleetStack" | "PartitionedFleet";
}

/** A user's project, with real OpenTofu on its PATH and a simulated vCenter in its environment. */
export class TestProject {
  vcenter!: Vcenter;
  folder!: string;
  env!: NodeJS.ProcessEnv;
  private workspace?: Workspace;

  /** Fresh for each test of the enclosing `describe`, or shared by them. */
  static per(scope: "test" | "suite", app?: App) {
    const project = new TestProject();
    (scope === "test" ? beforeEach : beforeAll)(async () => project.open(await startVcenter(), app));
    (scope === "test" ? afterEach : afterAll)(() => Promise.all([project.vcenter?.stop(), project.dispose()]));
    return project;
  }

  async open(vcenter: Vcenter, app?: App) {
    this.vcenter = vcenter;
    this.workspace = await Workspace.create({ env: vcenter.env });
    this.folder = join(this.workspace.folder, "project");
    const TMPDIR = join(this.workspace.folder, "tmp");
    const PATH = [dirname(this.workspace.binary), process.env.PATH].join(delimiter);
    this.env = { ...this.workspace.env, PATH, TMPDIR, npm_config_offline: "true" };
    mkdirSync(TMPDIR);
    // tsx keeps what it has compiled in the temporary folder.
    const compiled = `tsx-${process.geteuid?.()}`;
    mkdirSync(join(tmpdir(), compiled), { recursive: true });
    symlinkSync(join(tmpdir(), compiled), join(TMPDIR, compiled));
    this.write("cdktf.json", { app: "node --require tsx/cjs main.ts" });
    this.writeApp(app);
    // Modules come from the folder above, so that `npx netbox-vsphere` can have a place in this one.
    symlinkSync(join(CHECKOUT, "node_modules"), join(this.workspace.folder, "node_modules"));
    this.write(BIN, `#!/bin/sh\nexec ${NETBOX_VSPHERE.map(quote).join(" ")} "$@"\n`);
    chmodSync(join(this.folder, BIN), 0o755);
  }

  async dispose() {
    await this.workspace?.dispose();
  }

  /** Objects are written as JSON. */
  write(name: string, content: string | object) {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }

  read(name: string) {
    return readFileSync(join(this.folder, name), "utf8");
  }

  writeInventory(records: object[]) {
    this.write("inventory.json", records);
  }

  writeApp({ options = "", props = "", after = "", construct = "FleetStack" }: App = {}) {
    this.write(
      "main.ts",
      `import { App } from "cdktf";
      import * as library from ${JSON.stringify(join(CHECKOUT, "lib"))};
      const app = new App();
      const inventory = library.loadInventory(process.env.INVENTORY ?? "inventory.json", { ${options} });
      const fleet = new library.${construct}(app, "fleet", { ...${JSON.stringify(BASE_PROPS)}, inventory, ${props} });
      ${after}
      app.synth();`,
    );
  }

  /** Runs `netbox-vsphere` to its end, whether it succeeds or not. */
  cli(...args: string[]) {
    return this.run([...NETBOX_VSPHERE, ...args]);
  }

  /** Runs any program in the project's folder. */
  run([program, ...args]: readonly string[], env: NodeJS.ProcessEnv = {}) {
    return attempt(program!, args, { cwd: this.folder, env: { ...this.env, ...env } });
  }

  /** `apply --yes`, which fails with all that it printed unless it succeeds. Gives the review. */
  apply(...args: string[]) {
    return this.review("apply", "--yes", "--parallelism", "50", ...args);
  }

  /** `plan`, likewise. */
  plan(...args: string[]) {
    return this.review("plan", ...args);
  }

  /** Plain OpenTofu, in a stack's folder. */
  tofu(stack: string, ...args: string[]) {
    return this.run(["tofu", `-chdir=cdktf.out/stacks/${stack}`, ...args]);
  }

  private async review(...args: string[]) {
    const { code, stdout, stderr } = await this.cli(...args, "--json");
    if (code !== 0) throw new Error(`netbox-vsphere ${args.join(" ")} failed (${code}):\n${stdout}${stderr}`);
    // An apply of stacks that wait for each other prints several reviews.
    const [first] = stdout.split(/^(?=\{$)/m);
    return JSON.parse(first!);
  }
}

/** The worst effect on each VM of a review, by name. */
export function effectsOf({ vms }: { vms: { name: string; effect: string }[] }) {
  return Object.fromEntries(vms.map(({ name, effect }) => [name, effect]));
}
