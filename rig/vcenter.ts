import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { cached } from "./cache";
import { run } from "./run";
import { startServer, type Server } from "./server";
import type { AntiAffinityRule, Hardware, NewVm, ScsiController, VcenterVm } from "./vcenter-types";

const SOURCES = join(__dirname, "vcenter");
const READY = /^ready: vcenter (\S+) control (\S+)\n/m;

/** The simulator, built again whenever its sources change. */
export async function vcenterBinary(): Promise<string> {
  const digest = createHash("sha256");
  for (const name of (await readdir(SOURCES)).sort()) digest.update(name).update(await readFile(join(SOURCES, name)));
  const folder = await cached(`vcenter-${digest.digest("hex").slice(0, 12)}`, async (target) => {
    await run("go", ["build", "-buildvcs=false", "-o", join(target, "vcenter"), "."], { cwd: SOURCES });
  });
  return join(folder, "vcenter");
}

/**
 * Starts a simulated vCenter on loopback. Both of its datacenters hold the same names, apart from clusters and hosts:
 *
 * | Kind | Names |
 * |---|---|
 * | `dc-01` | clusters `testcluster12` and `testcluster13`; standalone host `esx-01.example.org` |
 * | `dc-02` | cluster `testcluster21`; standalone host `esx-02.example.org` |
 * | In each cluster | hosts `<cluster>-1.example.org` and `-2`; pools `test`, `production`, `production/databases` |
 * | Datastores | `my-datastore`, `fast-datastore`; `my-datastore-cluster` of `pod-datastore-1` and `-2` |
 * | `my-vmware-switch` | `my-vmware-network`, `backend`, `shared` |
 * | `other-switch` | `storage`, `shared` |
 * | Standard port group | `VM Network` |
 * | Templates, 10 GiB | `freebsd13_template`, `freebsd14_template`, `debian12_template`, `snapshot_template`, `efi_template` (secure boot, lsilogic-sas) |
 * | Storage policies | `vSAN Default Storage Policy`, `VVol No Requirements Policy` |
 */
export async function startVcenter({ latencyMs = 0 }: { readonly latencyMs?: number } = {}): Promise<Vcenter> {
  const server = await startServer(await vcenterBinary(), [], { ready: (output) => READY.test(output) });
  const [, address = "", controlUrl = ""] = READY.exec(server.output()) ?? [];
  const vcenter = new Vcenter(server, address, controlUrl);
  await vcenter.setLatency(latencyMs);
  return vcenter;
}

export class Vcenter {
  /** What the vSphere provider needs to log in. */
  readonly env: Readonly<Record<`VSPHERE_${"SERVER" | "USER" | "PASSWORD" | "ALLOW_UNVERIFIED_SSL"}`, string>>;

  constructor(
    private readonly server: Server,
    address: string,
    private readonly controlUrl: string,
  ) {
    this.env = {
      VSPHERE_SERVER: address,
      VSPHERE_USER: "simulated-user",
      VSPHERE_PASSWORD: "simulated-password",
      VSPHERE_ALLOW_UNVERIFIED_SSL: "true",
    };
  }

  /** Every VM that is no template, by name. */
  async vms(): Promise<VcenterVm[]> {
    const all = await this.command<VcenterVm[]>("vms");
    return all.filter((vm) => !vm.template).sort((a, b) => a.name.localeCompare(b.name, "en"));
  }

  /** The VM or template of that name; the one in the first datacenter where there are several. */
  async vm(name: string): Promise<VcenterVm> {
    const all = await this.command<VcenterVm[]>("vms");
    const found = all.sort((a, b) => a.datacenter.localeCompare(b.datacenter)).find((vm) => vm.name === name);
    if (!found) throw new Error(`vCenter has no VM "${name}", only ${all.map((vm) => vm.name).join(", ")}.`);
    return found;
  }

  rules(): Promise<AntiAffinityRule[]> {
    return this.command("rules");
  }

  /** The number of API calls by method, since this was last asked. */
  calls(): Promise<Record<string, number>> {
    return this.command("calls");
  }

  /** The number of HTTP requests, SOAP and REST, since this was last asked. */
  requests(): Promise<number> {
    return this.command("requests");
  }

  /** Makes every request wait, side by side. So do those behind this class's other methods: set up first. */
  setLatency(milliseconds: number): Promise<void> {
    return this.command("latency", { milliseconds });
  }

  /** Whether `[datastore] path` exists. The datastores of one datacenter share their files. */
  async hasFile(file: string, datacenter = "dc-01"): Promise<boolean> {
    return (await this.command<string[]>("files", { datacenter })).includes(file.replace(/^\[.*?\] */, ""));
  }

  /** Makes a VM as someone would in the vSphere Client. */
  async createVm(vm: NewVm): Promise<VcenterVm> {
    await this.command("create", vm);
    return this.vm(vm.name);
  }

  /** Replaces a template of `dc-01` with one of the same name and a new UUID. */
  async rebuildTemplate(name: string, hardware: Hardware = {}): Promise<VcenterVm> {
    const { guestId } = await this.vm(name);
    await this.destroy(name);
    return this.createVm({ name, guestId, ...hardware, template: true });
  }

  /** The VM must be off. */
  destroy(name: string): Promise<void> {
    return this.act("destroy", name);
  }

  powerOff(name: string): Promise<void> {
    return this.act("power-off", name);
  }

  powerOn(name: string): Promise<void> {
    return this.act("power-on", name);
  }

  /** Adds a disk as someone would in the vSphere Client. The unit is counted as the provider counts it. */
  addDisk(name: string, disk: { sizeGib: number; unit: number; datastore?: string }): Promise<void> {
    return this.act("add-disk", name, disk);
  }

  /** Deletes or detaches a disk, counted from 0 in unit order, as someone would in the vSphere Client. */
  removeDisk(name: string, index: number, { keepFile = false } = {}): Promise<void> {
    return this.act("remove-disk", name, { index, keepFile });
  }

  removeNics(name: string): Promise<void> {
    return this.act("remove-nics", name);
  }

  /** Adds a SCSI controller on the next free bus. */
  addController(name: string, controller: ScsiController): Promise<void> {
    return this.act("add-controller", name, controller);
  }

  /** Adds a TPM, and with it EFI firmware. The VM's history and power stay as they are. */
  addTpm(name: string): Promise<void> {
    return this.act("add-tpm", name);
  }

  takeSnapshot(name: string): Promise<void> {
    return this.act("snapshot", name);
  }

  removeSnapshots(name: string): Promise<void> {
    return this.act("remove-snapshots", name);
  }

  /** Migrates a VM to a cluster's first host. */
  migrate(name: string, cluster: string): Promise<void> {
    return this.act("migrate", name, { cluster });
  }

  /** DRS is on at first. */
  setDrs(cluster: string, enabled: boolean): Promise<void> {
    return this.command("drs", { cluster, enabled });
  }

  /** Makes the VM's next task of that kind fail, once. */
  failNext(name: string, task: "reconfigure" | "vMotion"): Promise<void> {
    return this.act("fail-next", name, { task });
  }

  /** Every request that was refused or made to fail so far, in order. */
  refusals(): Promise<{ vm: string; reason: string }[]> {
    return this.command("refusals");
  }

  /** A key that starts with `SET.` sets a property instead: `SET.guest.ipAddress`, `SET.guest.toolsRunningStatus`. */
  setExtraConfig(name: string, values: Readonly<Record<string, string>>): Promise<void> {
    return this.act("extra-config", name, { values });
  }

  /** Tags a VM as a backup tool would, making the tag and its category if need be. */
  attachTag(name: string, tag: { readonly category: string; readonly name: string }): Promise<void> {
    return this.act("tag", name, tag);
  }

  /** Lets `skip` calls of an API method (`CloneVM_Task`, `ReconfigVM_Task`, `PowerOnVM_Task`) pass and holds the next. */
  async hold(method: string, skip = 0): Promise<{ reached(): Promise<void>; release(): Promise<void> }> {
    await this.command("hold", { method, skip });
    return { reached: () => this.command("held"), release: () => this.command("release") };
  }

  /** The end of the simulator's log. */
  log(): string {
    return this.server.output();
  }

  stop(): Promise<void> {
    return this.server.stop();
  }

  /** Runs one of the commands that the simulator's Go files register. */
  async command<Result = void>(name: string, input: object = {}): Promise<Result> {
    const response = await fetch(`${this.controlUrl}/${name}`, { method: "POST", body: JSON.stringify(input) });
    if (!response.ok) throw new Error(`The simulated vCenter refused "${name}": ${await response.text()}`);
    return (await response.json()) as Result;
  }

  private async act(action: string, name: string, input: object = {}): Promise<void> {
    await this.command(action, { moid: (await this.vm(name)).moid, ...input });
  }
}
