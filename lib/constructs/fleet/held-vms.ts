import type { TerraformProvider } from "cdktf";
import { ADDRESSES_KEY } from "../../address-records";
import type { Blueprint } from "../../fleet/blueprint";
import { rivalRefusal } from "../../fleet/build-refusal";
import { isLeaving } from "../../fleet/disk-slots";
import type { Sketch } from "../../fleet/hold";
import { bearsItsId } from "../../fleet/machine-claims";
import { addressesOf } from "../../guest/addresses";
import type { BlockJson } from "../synthesis";
import { waitingReleaseRecord } from "../vm/release";
import type { Vm } from "../vm/vm";
import { adoptionRecord } from "./adoption";
import { GUARD_KEYS } from "./guard";
import { REMEMBERED, REMEMBERED_SINCE } from "./memory";
import type { Naming } from "./naming";

const MISSING =
  "this VM is held, and was built, but is not in vCenter. Mend its record and make it active to build it again, or " +
  "make it decommissioning";

/**
 * VMs that are left as they are if the state has them, and otherwise not built. The memory says which is which. Each
 * is a stub with a `count` of one or none, and OpenTofu moves a VM to `[0]` and back by itself.
 */
export class HeldVms {
  private readonly keysLocal: string;
  private readonly existsLocal: string;

  constructor(
    readonly sketches: readonly Sketch[],
    private readonly naming: Naming,
    private readonly props: { readonly protect?: boolean; readonly provider?: TerraformProvider },
  ) {
    this.keysLocal = `${naming.prefix}netbox_vsphere_held_keys`;
    this.existsLocal = `${naming.prefix}netbox_vsphere_held_exists`;
  }

  /** An expression for the list of their guard keys, as they were when each was last valid. */
  get guardKeys(): string {
    return `flatten(values(local.${this.keysLocal}))`;
  }

  /** An expression for whether the state has this one. */
  private exists(id: number): string {
    return `local.${this.existsLocal}["${this.naming.vm(id)}"]`;
  }

  /** An expression for a list with this one's resource, or with nothing. */
  instances({ spec, origin }: Sketch): string {
    const address = this.naming.vmAddress(spec.id);
    return origin?.kind === "from-loop" ? `[${address}]` : address;
  }

  /**
   * A template for `guessed`. A guess counts only if it is as old as the memory, and the state is older still: then
   * the VM may exist though nothing is remembered of it. A VM that lacks a key which all get today shows such a state.
   * @param candidates - VMs that do not wait for the guard, which waits for the memory
   */
  guessedAt(candidates: readonly Blueprint[]): string {
    const witness = candidates.find((vm) => bearsItsId(vm) && !vm.rivals && addressesOf(vm.host).length > 0);
    if (!witness) return "${plantimestamp()}";
    const keys = `keys(${this.naming.vmAddress(witness.spec.id)}.extra_config)`;
    return `\${contains(${keys}, "${ADDRESSES_KEY}") ? "never" : plantimestamp()}`;
  }

  /** Seniority is a guess. Where it has favoured a VM that was never built, that must not become a twin. */
  keepFromTwinning({ resource }: Vm, blueprint: Blueprint): void {
    const rivals = blueprint.rivals?.filter((id) => this.sketches.some(({ spec }) => spec.id === id)) ?? [];
    if (rivals.length === 0 || blueprint.origin?.kind === "adopted") return;
    const template = rivals.reduce(
      (otherwise, id) =>
        `%{ if ${this.exists(id)} }none: ${rivalRefusal(blueprint.spec.id, id)}%{ else }${otherwise}%{ endif }`,
      resource.clone.templateUuidInput ?? "",
    );
    resource.clone.templateUuid = template;
  }

  blocks(): BlockJson {
    const nameOf = ({ spec }: Sketch): string => this.naming.vm(spec.id);
    const memory = `${REMEMBERED}[name]`;
    const counts = `lookup(${memory}, "guessed", ${REMEMBERED_SINCE}) == ${REMEMBERED_SINCE}`;
    const keys = `[for key in compact(split(" ", ${memory}.keys)) : key if ${counts}]`;
    // A guess is right if the VM's key was in the guard before.
    const isRight = this.props.protect === false ? "false" : `${GUARD_KEYS}[name].input == null`;
    const exists = `length(keys) > 0 ? (lookup(${memory}, "guessed", "") == "" ? true : ${isRight}) : false`;
    const records = this.sketches.flatMap((vm) => [
      ...(vm.origin?.kind === "adopted" ? [adoptionRecord(nameOf(vm), this.count(vm))] : []),
      ...vm.disks.filter(isLeaving).map((release) => waitingReleaseRecord(nameOf(vm), release)),
    ]);
    return {
      locals: {
        [this.keysLocal]: `\${{ for name in ${JSON.stringify(this.sketches.map(nameOf))} : name => ${keys} }}`,
        [this.existsLocal]: `\${{ for name, keys in local.${this.keysLocal} : name => ${exists} }}`,
      },
      resource: {
        vsphere_virtual_machine: Object.fromEntries(this.sketches.map((vm) => [nameOf(vm), this.stub(vm)])),
        ...(records.length > 0 && { terraform_data: Object.fromEntries(records) }),
      },
    };
  }

  private count({ spec }: Sketch): string {
    return `\${${this.exists(spec.id)} ? 1 : 0}`;
  }

  /** Just enough for the provider to get as far as the template, whose name then says why the plan fails. */
  private stub(sketch: Sketch): BlockJson {
    return {
      // A loop's VM exists, and its `moved` block would keep OpenTofu from moving it to [0].
      count: sketch.origin?.kind === "from-loop" ? undefined : this.count(sketch),
      name: "held",
      resource_pool_id: "held",
      datastore_id: "held",
      network_interface: [{ network_id: "held" }],
      disk: [{ label: "held", size: 1 }],
      clone: { template_uuid: `none: ${MISSING}` },
      provider: this.props.provider?.fqn,
      // Should the memory ever lack a VM that exists, the plan fails.
      lifecycle: { ignore_changes: "all", prevent_destroy: true },
    };
  }
}
