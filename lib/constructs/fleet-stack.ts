import { CloudinitProvider } from "@cdktf/provider-cloudinit/lib/provider";
import { LocalProvider } from "@cdktf/provider-local/lib/provider";
import { VsphereProvider, type VsphereProviderConfig } from "@cdktf/provider-vsphere/lib/provider";
import { LocalBackend, TerraformBackend, TerraformStack, TerraformVariable } from "cdktf";
import type { Construct } from "constructs";
import { z } from "zod";
import { closed } from "../input/closed-object";
import { Fleet } from "./fleet/fleet";
import type { FleetProps } from "./fleet/fleet-props";
import { unclaimedLoopBlocks } from "./fleet/loop";
import { callback, checkFleetProps } from "./fleet/prop-schemas";
import { type BlockJson, Blocks, BulkSynthesis, withSharedLookups } from "./synthesis";

/** A fleet's props, and those of the stack around it. */
export interface FleetStackProps extends Omit<FleetProps, "provider"> {
  /**
   * The provider's other arguments, such as `allowUnverifiedSsl`.
   * @default - its `VSPHERE_*` environment; TLS is verified
   */
  readonly vsphere?: Omit<VsphereProviderConfig, "user" | "password" | "vsphereServer" | "alias">;
  /**
   * The version of the vSphere provider, as OpenTofu reads it: `2.15.1` or `~> 2.15.0`. `review` knows 2.15.
   * @default - the version of the installed bindings, 2.15.0
   */
  readonly providerVersion?: string;
  /**
   * Makes the stack's backend, such as `(stack) => new PgBackend(stack, { … })`.
   * @default - `terraform.<stack>.tfstate`, beside `cdktf.out`
   */
  readonly backend?: (stack: TerraformStack) => TerraformBackend;
}

// The binding has a setter for each argument.
const PROVIDER_ARGUMENTS = Object.entries(Object.getOwnPropertyDescriptors(VsphereProvider.prototype))
  .filter(
    ([name, property]) =>
      "set" in property && property.set !== undefined && !["user", "password", "vsphereServer", "alias"].includes(name),
  )
  .map(([name]) => name);

const VERSIONS = /^(?:(?:^|,) *(?:~>|[<>!]=|[<>=])? *\d+(?:\.\d+){0,2}(?:-[\w.]+)? *)+$/;

/** @internal */
export const STACK_PROPS = {
  vsphere: closed(Object.fromEntries(PROVIDER_ARGUMENTS.map((name) => [name, z.unknown()]))),
  providerVersion: z.string().regex(VERSIONS, 'expected a version such as "2.15.1" or "~> 2.15.0"'),
  backend: callback,
};

/** Providers, credentials, a backend and one {@link Fleet}. */
export class FleetStack extends TerraformStack {
  /** The fleet in this stack. `fleet.vm(id)` gives the construct of one VM. */
  readonly fleet: Fleet;

  private readonly synthesis = new BulkSynthesis(this);

  constructor(scope: Construct, id: string, props: FleetStackProps) {
    super(scope, id);
    checkFleetProps(id, props, STACK_PROPS);
    const { vsphere, providerVersion, backend, ...fleetProps } = props;
    new VsphereProvider(this, "vsphere", {
      ...vsphere,
      user: this.credential("vsphere_user", "VSPHERE_USER"),
      password: this.credential("vsphere_password", "VSPHERE_PASSWORD"),
      vsphereServer: this.credential("vsphere_server", "VSPHERE_SERVER"),
    });
    if (providerVersion) this.addOverride("terraform.required_providers.vsphere.version", providerVersion);
    if (props.userData !== "inline") new CloudinitProvider(this, "cloudinit");
    if (props.ansibleInventory !== false) new LocalProvider(this, "local");
    backend?.(this);
    this.fleet = new Fleet(this, "Default", fleetProps);
    if (props.protect !== false)
      new Blocks(this, "netbox-vsphere-loop", () => unclaimedLoopBlocks(this, props.fromLoop));
  }

  /** cdktf's own default would write this machine's working directory into the output. */
  override ensureBackendExists(): TerraformBackend {
    return (
      this.node.findAll().find((child) => TerraformBackend.isBackend(child)) ??
      new LocalBackend(this, { path: `../../../terraform.${this.node.id}.tfstate` })
    );
  }

  /** Sets a value in the synthesized JSON by its dotted path, as on any stack. */
  override addOverride(path: string, value: unknown): void {
    this.synthesis.noteOverride(path);
    super.addOverride(path, value);
  }

  /** Called by cdktf before synthesis. A subclass that overrides it must call this one too. */
  override prepareStack(): void {
    this.synthesis.prepare(() => super.prepareStack());
  }

  /** The stack's JSON, as synthesis writes it to `cdk.tf.json`. */
  override toTerraform(): Record<string, unknown> {
    return withSharedLookups(this.synthesis.render(() => super.toTerraform() as BlockJson));
  }

  private credential(name: string, fallback: string): string {
    const description = `Leave it unset to use ${fallback}.`;
    const variable = new TerraformVariable(this, name, { type: "string", sensitive: true, description });
    // cdktf cannot take a null in its props.
    variable.addOverride("default", null);
    return variable.stringValue;
  }
}
