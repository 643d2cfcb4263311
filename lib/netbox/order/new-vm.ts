import { formatCidr } from "../../input/ip";
import type { Fields } from "../../input/values";
import { UserError } from "../../user-error";
import { describeVm } from "../changes-text";
import type { Editor, Table } from "../editor";
import { Claim } from "./claim";
import { primaryField, type Order, type OrderedAddress } from "./order";
import type { Original, OriginalAddress } from "./original";
import type { Subnet } from "./subnet";
import { DISKS, INTERFACES, VMS, type AddressRow, type InterfaceRow, type VmRow } from "./tables";
import { dnsNameOf, interfaceFields, type VmFields } from "./vm-fields";

/** Nothing is built for a VM with this status. */
const HALF_MADE = "planned";

/** One VM of an order. Each step looks at what NetBox has, so that a second run finishes the first. */
export class NewVm {
  /** @throws UserError if a different VM has the name */
  static async read(editor: Editor, name: string, original: Original, fields: VmFields): Promise<NewVm> {
    const vm = new NewVm(editor, name, original, fields);
    vm.row = await vm.findOwnRow();
    return vm;
  }

  private row?: VmRow;

  private constructor(
    private readonly editor: Editor,
    private readonly name: string,
    private readonly original: Original,
    private readonly fields: VmFields,
  ) {}

  /** @param nextFree - gives the address that a subnet would give */
  async preview(nextFree: (subnet: Subnet) => string): Promise<Order> {
    if (this.isFinished) return this.order("unchanged", []);
    const addresses: OrderedAddress[] = [];
    for (const like of this.original.addresses) {
      const known = (await this.assigned(like))?.address ?? (await this.claim(like).reserved());
      addresses.push(this.ordered(like, known ? formatCidr(known) : nextFree(like.subnet)));
    }
    return this.order("pending", addresses);
  }

  /** The claims that have no address assigned yet. */
  async openClaims(): Promise<Claim[]> {
    const open: Claim[] = [];
    for (const like of this.isFinished ? [] : this.original.addresses) {
      if (!(await this.assigned(like))) open.push(this.claim(like));
    }
    return open;
  }

  async write(): Promise<Order> {
    const { editor, name, original, fields } = this;
    if (this.isFinished) {
      // An answer that came too late may have left one.
      for (const like of original.addresses) await this.claim(like).release();
      return this.order("unchanged", []);
    }
    const halfMade = { ...fields.vm, name, status: HALF_MADE, comments: this.mark };
    const { id } = (this.row ??= await editor.createOnce(VMS, halfMade, () => this.findOwnRow()));
    for (const disk of fields.disks) await this.ensure(DISKS, id, disk.name, disk);
    const copies = await this.writeInterfaces(id);

    const addresses: OrderedAddress[] = [];
    const primaries: Record<string, number> = {};
    for (const like of original.addresses) {
      const row = await this.claim(like).assign(copies.get(like.nic.id)?.id ?? 0, {
        status: like.row.status,
        tenant: fields.vm.tenant,
        dns_name: dnsNameOf(name, like, original),
      });
      if (like.isPrimary) primaries[primaryField(row.address)] = row.id;
      addresses.push(this.ordered(like, formatCidr(row.address)));
    }
    await editor.change(VMS, id, { ...primaries, status: "staged" });
    return this.order("written", addresses);
  }

  /** What a later run knows its VM by. */
  private get mark(): string {
    return `Ordered with netbox-vsphere, like VM ${this.original.vm.id}.`;
  }

  private get isFinished(): boolean {
    return this.row !== undefined && this.row.status !== HALF_MADE;
  }

  private async findOwnRow(): Promise<VmRow | undefined> {
    const rows = await this.editor.list(VMS, { name__ie: [this.name] });
    const { cluster, vcpus, memory, disk } = this.fields.vm;
    for (const row of rows) {
      const disks = await this.editor.list(DISKS, { virtual_machine_id: [row.id] });
      const isAlike =
        [row.cluster?.id, row.vcpus, row.memory].join() === [cluster, vcpus, memory].join() &&
        (disk === undefined || row.disk === disk) &&
        disks.every(({ name, size }) => this.fields.disks.some((own) => own.name === name && own.size === size));
      if (isAlike && row.comments.includes(this.mark)) continue;
      throw new UserError(
        `The name is taken by ${describeVm(row)}, which is not what this order would make. ` +
          "Choose another name, or edit that VM in NetBox.",
      );
    }
    return rows[0];
  }

  /** By the id of the original's interface. */
  private async writeInterfaces(vmId: number): Promise<Map<number | undefined, InterfaceRow>> {
    const copies = new Map<number | undefined, InterfaceRow>();
    for (const nic of this.original.interfaces) {
      copies.set(nic.id, await this.ensure(INTERFACES, vmId, nic.name, interfaceFields(nic, this.original)));
    }
    for (const { id, parent, bridge } of this.original.interfaces.filter((nic) => nic.parent ?? nic.bridge)) {
      const links = { parent: copies.get(parent?.id)?.id, bridge: copies.get(bridge?.id)?.id };
      await this.editor.change(INTERFACES, copies.get(id)?.id ?? 0, links);
    }
    return copies;
  }

  private async ensure<T extends { name: string }>(
    table: Table<T>,
    vmId: number,
    name: string,
    fields: Fields,
  ): Promise<T> {
    const find = (): Promise<T | undefined> => this.part(table, vmId, name);
    return (await find()) ?? this.editor.createOnce(table, { ...fields, virtual_machine: vmId }, find);
  }

  private async part<T extends { name: string }>(table: Table<T>, vmId: number, name: string): Promise<T | undefined> {
    return (await this.editor.list(table, { virtual_machine_id: [vmId] })).find((row) => row.name === name);
  }

  private async assigned(like: OriginalAddress): Promise<AddressRow | undefined> {
    const nic = this.row && (await this.part(INTERFACES, this.row.id, like.nic.name));
    return nic && this.claim(like).assignedTo(nic.id);
  }

  private claim({ nic, subnet }: OriginalAddress): Claim {
    return new Claim(this.editor, subnet, `${this.name.toLowerCase()} ${nic.name}`);
  }

  private ordered(like: OriginalAddress, address: string): OrderedAddress {
    const dnsName = dnsNameOf(this.name, like, this.original) || undefined;
    return { interface: like.nic.name, address, primary: like.isPrimary, dnsName };
  }

  private order(outcome: Order["outcome"], addresses: readonly OrderedAddress[]): Order {
    const { vm, disks } = this.fields;
    const unit = this.editor.isAtLeast("4.1") ? "MB" : "GB";
    const sizes = [
      `${vm.vcpus ?? "no"} vCPUs`,
      `${vm.memory ?? "no"} MB of memory`,
      vm.disk && `${vm.disk} ${unit} of disk`,
    ];
    const records = [
      `staged, like ${describeVm(this.original.vm)}: ${sizes.filter(Boolean).join(", ")}`,
      ...disks.map(({ name, size }) => `disk ${name}: ${size} ${unit}`),
      ...this.original.interfaces.map(({ name }) => `interface ${name}`),
    ];
    return {
      id: this.row?.id,
      name: this.name,
      outcome,
      records: outcome === "unchanged" ? [] : records,
      addresses,
      notes: [],
    };
  }
}
