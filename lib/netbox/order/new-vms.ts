import { formatCidr } from "../../input/ip";
import { UserError } from "../../user-error";
import { isInvalid, withEditor, type Editor } from "../editor";
import type { NetboxConnection } from "../options";
import { reserveAll } from "./claim";
import { NewVm } from "./new-vm";
import type { Order } from "./order";
import { readOriginal } from "./original";
import { Subnets, type AddressRules } from "./subnet";
import { domainOf, vmFields, type Differences } from "./vm-fields";

export interface NewVmsOptions extends NetboxConnection, Differences, AddressRules {
  /** A name without a dot gets the domain of the VM that it is like. */
  readonly names: readonly string[];
  /** The id or name of the VM to copy. */
  readonly like: string;
  /** Makes the records, which are otherwise only listed. @default false */
  readonly write?: boolean;
}

const LONGEST_NAME = 64;

/** Records staged VMs that are like another. Nothing is made unless every name and address can be had. */
export function newVms(options: NewVmsOptions): Promise<Order[]> {
  return withEditor(options, `netbox-vsphere new, like ${options.like}`, async (editor) => {
    const subnets = new Subnets(editor, options);
    const vms = await readOrders(editor, subnets, options);
    const previews: Order[] = [];
    for (const vm of vms) previews.push(await vm.preview((subnet) => formatCidr(subnets.preview(subnet))));
    if (!options.write) return previews;

    const claims = (await Promise.all(vms.map((vm) => vm.openClaims()))).flat();
    await reserveAll(claims);
    try {
      const orders: Order[] = [];
      for (const vm of vms) orders.push(await vm.write());
      return orders;
    } catch (error) {
      // Running it again would not help, so nobody would come for these.
      if (isInvalid(error)) for (const claim of claims) await claim.release();
      throw error;
    }
  });
}

async function readOrders(editor: Editor, subnets: Subnets, options: NewVmsOptions): Promise<NewVm[]> {
  const original = await readOriginal(editor, subnets, options.like);
  const fields = await vmFields(editor, original, options);
  const names = options.names.map((name) => (name.includes(".") ? name : name + domainOf(original.vm.name)));
  for (const [index, name] of names.entries()) {
    if (!/^[^\s.]/.test(name) || name !== name.trim() || name.length > LONGEST_NAME) {
      throw new UserError(
        `"${name}" cannot name a VM. Give 1 to ${LONGEST_NAME} characters, with no space at either end.`,
      );
    }
    if (names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < index) {
      throw new UserError(`${name} is named twice. Give each VM a name of its own.`);
    }
  }
  return Promise.all(names.map((name) => NewVm.read(editor, name, original, fields)));
}
