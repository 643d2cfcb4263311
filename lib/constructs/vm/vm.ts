import { DataCloudinitConfig } from "@cdktf/provider-cloudinit/lib/data-cloudinit-config";
import type { VirtualMachine } from "@cdktf/provider-vsphere/lib/virtual-machine";
import { Construct } from "constructs";
import type { GuestPayload } from "../../guest";
import { addressesKey } from "../../guest/addresses";
import { encodeUserData, guestinfo, USER_DATA_VARIABLE_SUFFIX } from "../../guest/guestinfo";
import { mimeBoundary } from "../../guest/mime";
import type { RenderedGuest } from "../../guest/renderer";
import { FINGERPRINT_KEY } from "../../stack-names";
import { requireDistinctNames } from "../distinct-names";
import { Blocks, type BlockJson, offerAside, untraced } from "../synthesis";
import { literal, literalMap } from "../text/literal";
import { IgnoredEdits } from "./ignored-edits";
import { loneGuest, macsOf } from "./lone-guest";
import { releaseRecord } from "./release";
import { resourceConfig } from "./resource-config";
import type { VmProps } from "./vm-props";
import { VmResource } from "./vm-resource";
import { withCustomization } from "./windows";

/** A shorter part is parsed faster than a variable is evaluated. */
const LONG_PART = 1000;

/** One VM, cloned from a template and set up by cloud-init or, if it runs Windows, by vCenter. */
export class Vm extends Construct {
  /** The resource itself, for whatever the props do not cover. */
  readonly resource: VirtualMachine;
  /** The cloud-init metadata and parts that it is built with. Absent for an adopted VM, and for Windows. */
  readonly payload?: GuestPayload;

  constructor(scope: Construct, id: string, props: VmProps) {
    super(scope, id);
    const macs = macsOf(this.node.path, props);
    const setup = props.fleet ? props.fleet.guest : loneGuest(this.node.path, props, macs);
    const [guest, windows] = setup && "customization" in setup ? [undefined, setup] : [setup, undefined];
    this.payload = guest?.payload;

    const config = {
      ...resourceConfig(props, macs),
      extraConfig: guest && { ...literalMap(props.extraConfig ?? {}), ...this.guestKeys(guest, props) },
    };
    const resource = untraced(
      () => new VmResource(this, windows ? withCustomization(this, config, windows, props) : config, props),
    );
    this.resource = resource;
    IgnoredEdits.of(this).watch(resource, props);
    if (!props.fleet) requireDistinctNames(this);
    if (props.fleet) {
      this.resource.overrideLogicalId(props.fleet.resourceName);
      this.resource.dependsOn = props.fleet.dependsOn && [...props.fleet.dependsOn];
    }
    for (const release of props.releasedSlots ?? []) {
      new Blocks(this, `release-${release.slot}`, () => releaseRecord(this.resource.friendlyUniqueId, release, props));
    }
  }

  /** The keys that cloud-init reads, encoded as the guest gets them. */
  get guestinfo(): Record<string, string> {
    return this.payload ? guestinfo(this.payload) : {};
  }

  private guestKeys({ payload, fingerprint, guest }: RenderedGuest, props: VmProps): Record<string, string> {
    const source =
      props.userData === "inline"
        ? this.variable("user-data", USER_DATA_VARIABLE_SUFFIX, encodeUserData(payload), props)
        : this.userDataSource(payload, props);
    // User data can hold password hashes, which must stay out of the plan's text. But marking a value that is already
    // in the state would show as a change.
    const expression = props.fleet?.origin ? source : `sensitive(${source})`;
    return { ...guestinfo(payload, `\${${expression}}`), [FINGERPRINT_KEY]: fingerprint, ...addressesKey(guest) };
  }

  /** OpenTofu parses a resource's text as a template a dozen times in each plan, and a variable's default never. */
  private variable(id: string, suffix: string, text: string, { fleet }: VmProps): string {
    const element = new Blocks(this, id, () => ({ variable: { [name]: { type: "string", default: text } } }));
    const name: string = `${fleet?.resourceName ?? element.friendlyUniqueId}${suffix}`;
    return `var.${name}`;
  }

  private userDataSource({ parts }: GuestPayload, props: VmProps): string {
    const { fleet } = props;
    const textOf = (content: string, index: number): string =>
      fleet?.inLargeStack && content.length > LONG_PART
        ? `\${${this.variable(`part-${index}`, `_part_${index}`, content, props)}}`
        : literal(content);
    const config = {
      boundary: mimeBoundary(parts),
      part: parts.map(({ contentType, filename, content }, index) => ({
        contentType: literal(contentType),
        filename: literal(filename),
        content: textOf(content, index),
      })),
    };
    const source = untraced(() => new UserData(this, "user-data", config));
    if (fleet) source.overrideLogicalId(fleet.resourceName);
    // Plain text, as a token for each VM would capture a stack trace for each.
    return `data.${source.terraformResourceType}.${source.friendlyUniqueId}.rendered`;
  }
}

class UserData extends DataCloudinitConfig {
  override toTerraform(): BlockJson {
    return offerAside(this, () => super.toTerraform());
  }
}
