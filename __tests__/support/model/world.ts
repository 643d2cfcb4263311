import type { Vcenter } from "../../../rig/vcenter";
import type { VcenterVm } from "../../../rig/vcenter-types";
import type { Dice } from "./dice";
import { attachedDisks, type Disk, type Interface, type Server } from "./server";

export const NETWORKS = ["my-vmware-network", "backend"];
export const CLUSTERS = ["testcluster12", "testcluster13"];
export const DATASTORES = ["my-datastore", "fast-datastore"];
export const FOLDERS = ["", "shop", "shop/db", "office"];
/** A BIOS template, an EFI template and a library item. */
const SYSTEMS = ["freebsd14", "ubuntu2404", "debian12"];

/** What people have typed, and which machine, disk and NIC they mean by each record. It shares no code with lib/. */
export class World {
  servers: Server[] = [];
  interfaceOrder: "name" | "id";
  /** Folders that the fleet no longer makes or deletes. */
  readonly existingFolders = new Set<string>();
  /** As last read from the simulator. */
  machines: VcenterVm[] = [];

  /** The UUID of the machine or the disk that an id stands for. */
  readonly uuids = new Map<number, string>();
  /** The interface that each NIC stands for, by the server's id. */
  readonly nics = new Map<number, number[]>();
  /** Disks that were removed in vCenter, and are still recorded. */
  readonly removedDisks = new Set<number>();
  /** Servers with an edit that a plan may refuse, and which has not reached their machine yet. */
  readonly suspects = new Set<number>();
  /** The id of the record that one was made again from. */
  readonly predecessors = new Map<number, number>();

  /** Each server as it was when its machine last agreed with it. */
  private readonly settled = new Map<number, Server>();
  private readonly macsSeen: string[] = [];
  private lastId = 0;

  constructor(
    readonly vcenter: Vcenter,
    readonly dice: Dice,
  ) {
    this.interfaceOrder = dice.pick(["name", "id"] as const);
  }

  async look() {
    this.machines = (await this.vcenter.vms()).map((machine) => ({ ...machine, nics: this.inStateOrder(machine) }));
    return this.machines;
  }

  /** The provider removes a library item's own NIC last, and so leaves the first unit free for a NIC that comes later. */
  private inStateOrder({ guestId, nics }: VcenterVm) {
    if (!guestId.startsWith("debian")) return nics;
    this.macsSeen.push(...nics.map(({ mac }) => mac).filter((mac) => !this.macsSeen.includes(mac)));
    return nics.toSorted((a, b) => this.macsSeen.indexOf(a.mac) - this.macsSeen.indexOf(b.mac));
  }

  machineOf({ id }: Server, machines = this.machines) {
    return machines.find(({ uuid }) => uuid === this.uuids.get(id));
  }

  /** Like NetBox, it never gives one out twice. */
  newId() {
    return ++this.lastId;
  }

  newName() {
    return `host${this.newId()}`;
  }

  newAddress() {
    const id = this.newId();
    return `10.${id >> 8}.${id & 255}.10`;
  }

  newDisk(size = 1 + this.dice.below(9)): Disk {
    const id = this.newId();
    return { id, name: `disk${id}`, size };
  }

  /** Its name may sort anywhere. */
  newInterface(network = this.dice.pick(NETWORKS)): Interface {
    const id = this.newId();
    return { id, name: `eth${this.dice.below(9)}${id % 1000}`, network, address: this.newAddress() };
  }

  add(fields: Partial<Server> = {}) {
    const { dice } = this;
    const some = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
    const disks = [this.newDisk(10), ...some(dice.below(3), () => this.newDisk())];
    const server: Server = {
      id: this.newId(),
      name: this.newName(),
      status: dice.pick(["active", "active", "staged"]),
      os: dice.pick(SYSTEMS),
      cpus: 2,
      memory: 2048,
      cluster: dice.pick(CLUSTERS),
      datastore: dice.pick(DATASTORES),
      folder: dice.pick(FOLDERS),
      tags: [],
      disks,
      isTotal: disks.length === 1,
      interfaces: some(1 + dice.below(3), () => this.newInterface()),
      releases: {},
      ...fields,
    };
    this.servers.push(server);
    return server;
  }

  /** Makes a record say what a machine is, with new virtual disks and interfaces. */
  describe(server: Server, machine: VcenterVm) {
    const { name, cpus, memoryMib: memory, cluster, datastore, folder, tpm } = machine;
    const disks = machine.disks.map(({ sizeGib }) => this.newDisk(sizeGib));
    const interfaces = machine.nics.map(({ network, mac }) => ({ ...this.newInterface(network), mac }));
    Object.assign(server, { name, cpus, memory, cluster, datastore, folder, tpm, disks, interfaces });
    Object.assign(server, { status: "active", isTotal: false, releases: {}, nicOrder: undefined, slip: undefined });
    this.bind(server, machine, interfaces);
  }

  adopt(server: Server) {
    const { folder, name, disks } = this.machineOf(server)!;
    server.adopt = {
      path: ["/dc-01/vm", folder, name].filter(Boolean).join("/"),
      disks: disks.map(({ label, unit }) => ({ label, address: `scsi:0:${unit < 7 ? unit : unit + 1}` })),
      interfaces: this.nics.get(server.id),
    };
  }

  /** Its interfaces in the order that its NICs should have: the present ones stay in theirs, and new ones follow. */
  inNicOrder({ id, interfaces, nicOrder = [] }: Server) {
    const known = [...nicOrder, ...(this.nics.get(id) ?? [])];
    const place = (nic: Interface) => (known.includes(nic.id) ? known.indexOf(nic.id) : known.length);
    const byName = (a: Interface, b: Interface) => a.name.localeCompare(b.name, "en", { numeric: true });
    return interfaces.toSorted((a, b) => place(a) - place(b) || (this.interfaceOrder === "id" ? 0 : byName(a, b)));
  }

  /** The machine's disks that no record stands for. */
  unrecordedDisks(server: Server) {
    const known = [...server.disks.map(({ id }) => id), ...Object.keys(server.releases).map(Number)];
    const disks = this.machineOf(server)?.disks ?? [];
    return disks.filter(({ uuid }) => !known.some((id) => this.uuids.get(id) === uuid));
  }

  /** Notes that an apply has carried out all that was said of it. */
  settle(server: Server, machine?: VcenterVm) {
    if (machine) this.bind(server, machine, this.inNicOrder(server));
    this.settled.set(server.id, structuredClone(server));
    this.suspects.delete(server.id);
    this.predecessors.delete(server.id);
  }

  isSettled(server: Server) {
    return JSON.stringify(server) === JSON.stringify(this.settled.get(server.id));
  }

  /** Takes back all that was typed since it was last settled. One that never was is no longer recorded. */
  undo(id: number) {
    const pair = [...this.predecessors].find((ids) => ids.includes(id)) ?? [id];
    this.servers = this.servers.flatMap((server) =>
      pair.includes(server.id) ? (structuredClone(this.settled.get(server.id)) ?? []) : server,
    );
    this.predecessors.delete(pair[0]!);
  }

  private bind(server: Server, machine: VcenterVm, interfaces: Interface[]) {
    this.uuids.set(server.id, machine.uuid);
    this.nics.set(
      server.id,
      interfaces.map(({ id }) => id),
    );
    for (const [at, { id }] of attachedDisks(server).entries()) {
      this.uuids.set(id, machine.disks[at]?.uuid ?? "none");
      this.removedDisks.delete(id);
    }
  }
}
