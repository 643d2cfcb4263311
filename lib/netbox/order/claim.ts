import { setTimeout as sleep } from "node:timers/promises";
import { contains, formatCidr, type Cidr } from "../../input/ip";
import { UserError } from "../../user-error";
import { isInvalid, isUnanswered, type Editor } from "../editor";
import { NetboxError } from "../netbox-error";
import { VM_INTERFACE } from "../vm-bundle";
import type { Subnet } from "./subnet";
import { ADDRESSES, PREFIXES, type AddressRow } from "./tables";

/** Marks the addresses that this library gave to interfaces. */
export const ALLOCATED = "Allocated by netbox-vsphere";

const CONFLICT = 409;
const MOST_ATTEMPTS = 100;
const PAUSES_FOR_A_LATE_ANSWER_MS = [0, 500, 1000, 2000];

/**
 * One interface's claim to one address of a subnet.
 *
 * Taking an address cannot be repeated safely. So it is first reserved, unassigned, under a description that names the
 * claimant. Every run then assigns the oldest such reservation and deletes the others. NetBox numbers them under its
 * lock, so runs agree on which that is, and a run that broke off finds its own.
 */
export class Claim {
  private readonly description: string;

  constructor(
    private readonly editor: Editor,
    readonly subnet: Subnet,
    claimant: string,
  ) {
    this.description = `Claimed by netbox-vsphere for ${claimant}`;
  }

  /** The address that is reserved for it already. */
  async reserved(): Promise<Cidr | undefined> {
    return (await this.oldestUsable(await this.reservations()))?.address;
  }

  /** Makes sure that an address is reserved. */
  async reserve(): Promise<void> {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const reservations = await this.reservations();
      if (await this.oldestUsable(reservations)) return;
      for (const row of reservations) await this.giveUp(row);
      await this.take();
    }
    throw new UserError(`NetBox gave no usable address of ${this.subnet.name}. Check its ranges, and run this again.`);
  }

  /** Gives the interface its one address in the subnet, unless it has one. */
  async assign(interfaceId: number, fields: object): Promise<AddressRow> {
    // In this order, since another run turns a reservation into an assigned address.
    const reservations = await this.reservations();
    const assigned = await this.assignedTo(interfaceId);
    const chosen = assigned ?? (await this.oldestUsable(reservations));
    if (!chosen) {
      await this.reserve();
      return this.assign(interfaceId, fields);
    }
    if (!assigned) {
      const assignment = { assigned_object_type: VM_INTERFACE, assigned_object_id: interfaceId };
      await this.editor.change(ADDRESSES, chosen.id, {
        status: "active",
        description: ALLOCATED,
        ...fields,
        ...assignment,
      });
    }
    for (const row of reservations) if (row.id !== chosen.id) await this.giveUp(row);
    return assigned ?? { ...chosen, description: ALLOCATED };
  }

  async release(): Promise<void> {
    for (const row of await this.reservations()) await this.giveUp(row);
  }

  async assignedTo(interfaceId: number): Promise<AddressRow | undefined> {
    const rows = await this.editor.list(ADDRESSES, { vminterface_id: [interfaceId] });
    return rows.find(({ address }) => contains(this.subnet.row.prefix, address));
  }

  private async reservations(): Promise<AddressRow[]> {
    const rows = await this.subnet.addresses(this.editor, { description: [this.description] });
    return rows.filter(
      ({ description, assigned_object_id }) => description === this.description && !assigned_object_id,
    );
  }

  private async oldestUsable(reservations: readonly AddressRow[]): Promise<AddressRow | undefined> {
    for (const row of reservations.filter(({ address }) => this.subnet.allows(address))) {
      // A VRF need not enforce uniqueness.
      const [oldest] = await this.subnet.addresses(this.editor, { address: [row.address.text] });
      if (oldest?.id === row.id) return row;
    }
    return undefined;
  }

  /** A gateway keeps its record, or NetBox would offer it again. */
  private giveUp({ id, address }: AddressRow): Promise<void> {
    const reason = this.subnet.whyKeptFree(address);
    if (reason === undefined) return this.editor.delete(ADDRESSES, id);
    return this.editor.change(ADDRESSES, id, { description: `Kept free by netbox-vsphere: ${reason}` });
  }

  private async take(): Promise<void> {
    const { editor, subnet } = this;
    const next = subnet.nextFree((await subnet.addresses(editor)).map(({ address }) => address));
    const fields = { status: "reserved", description: this.description };
    const isInReach = subnet.isInReach(next);
    try {
      // The endpoint cannot be told to pass over a range. A plain POST waits for the same lock.
      await (isInReach
        ? editor.create({ ...ADDRESSES, path: `${PREFIXES.path}${subnet.row.id}/available-ips/` }, fields)
        : editor.create(ADDRESSES, { ...fields, address: formatCidr(next), vrf: subnet.row.vrf?.id }));
    } catch (error) {
      if (error instanceof NetboxError && error.status === CONFLICT) throw subnet.fullError();
      if (isUnanswered(error)) return this.awaitReservation(error as NetboxError);
      const wasTaken =
        !isInReach && isInvalid(error) && (await subnet.addresses(editor, { address: [next.text] })).length > 0;
      if (!wasTaken) throw error;
    }
  }

  /** Asking again could take a second address. */
  private async awaitReservation(failure: NetboxError): Promise<void> {
    for (const pause of PAUSES_FOR_A_LATE_ANSWER_MS) {
      await sleep(pause);
      if ((await this.reservations()).length > 0) return;
    }
    throw new NetboxError(`${failure.message} Run this again: if NetBox did reserve an address, that one is used.`);
  }
}

/** Reserves an address for each claim, or for none. */
export async function reserveAll(claims: readonly Claim[]): Promise<void> {
  try {
    for (const claim of claims) await claim.reserve();
  } catch (error) {
    if (!isUnanswered(error)) for (const claim of claims) await claim.release();
    throw error;
  }
}
