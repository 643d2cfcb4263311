import { TerraformStack } from "cdktf";
import { Construct } from "constructs";
import { ADDRESSES_VARIABLE } from "../../address-records";
import { addressRecordOf } from "../../fleet/address-record";
import type { Blueprint } from "../../fleet/blueprint";
import type { HeldVm, HoldNotice } from "../../fleet/hold";
import { withoutTokens } from "../../fleet/token-markers";
import { FINGERPRINTS_VARIABLE, HELD_VARIABLE, NETBOX_IDS_OUTPUT, type NetboxIds } from "../../stack-names";
import { singleton } from "../singleton";
import { Blocks } from "../synthesis";
import { hostChoice, type HostChoice } from "./ansible-host";

/** What a stack leaves in its plans for `review`, and in its state for `report`. */
export class StackMetadata extends Construct {
  static of(scope: Construct): StackMetadata {
    const stack = TerraformStack.of(scope);
    return singleton(stack, "netbox-vsphere-records", (id) => new StackMetadata(stack, id));
  }

  private readonly fingerprints: Record<string, string> = {};
  private readonly addresses: Record<string, HostChoice> = {};
  private readonly notices: Record<string, Omit<HoldNotice, "id">> = {};
  private readonly ids: Record<string, NetboxIds> = {};

  private constructor(stack: TerraformStack, id: string) {
    super(stack, id);
    new Blocks(this, "blocks", () => ({
      variable: {
        [FINGERPRINTS_VARIABLE]: {
          description: "Read by `netbox-vsphere review`. Do not set it.",
          type: "map(string)",
          default: this.fingerprints,
        },
        [ADDRESSES_VARIABLE]: {
          description: "Read by `netbox-vsphere review` and for the Ansible inventory. Do not set it.",
          default: this.addresses,
        },
        ...(Object.keys(this.notices).length > 0 && {
          [HELD_VARIABLE]: { description: "Read by `netbox-vsphere review`. Do not set it.", default: this.notices },
        }),
      },
      output: {
        // Not secret, but long: this keeps it out of every plan's text.
        [NETBOX_IDS_OUTPUT]: { value: JSON.stringify(this.ids), sensitive: true },
      },
    }));
  }

  add(name: string, blueprint: Blueprint): void {
    const { spec, interfaces } = blueprint;
    const guest = blueprint.guest ?? blueprint.windows;
    this.addresses[name] = hostChoice(addressRecordOf(blueprint), spec.primaryAddress);
    this.ids[name] = {
      vm: spec.id,
      interfaces: interfaces.map(({ id }) => id),
      ...(spec.treatment === "hold" && { held: true }),
    };
    if (guest) this.fingerprints[name] = guest.fingerprint;
  }

  /** Its record says nothing reliable of its NICs or addresses. */
  addHeld(name: string, { spec }: HeldVm): void {
    this.addresses[name] = hostChoice({ addresses: [] });
    this.ids[name] = { vm: spec.id, interfaces: [], held: true };
  }

  addNotice(resourceName: string, { name, reasons }: HoldNotice): void {
    this.notices[resourceName] = { name: withoutTokens(name), reasons: reasons.map(withoutTokens) };
  }
}
