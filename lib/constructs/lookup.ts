import { DataVsphereDatacenter } from "@cdktf/provider-vsphere/lib/data-vsphere-datacenter";
import { TerraformStack, type TerraformProvider } from "cdktf";
import type { Construct } from "constructs";
import { identifier } from "../fleet/identifier";
import { singleton } from "./singleton";
import { namePattern, pathPattern } from "./text/name-pattern";

/** Finds an object that vCenter already has. */
export interface LookupProps {
  /** Its name, as vCenter shows it. */
  readonly name: string;
  /** The name of its datacenter. */
  readonly datacenter: string;
  /**
   * The provider of its vCenter, where the stack has several.
   * @default - the stack's vSphere provider
   */
  readonly provider?: TerraformProvider;
}

export interface LookupConfig {
  readonly name: string;
  readonly datacenterId: string;
  readonly provider?: TerraformProvider;
}

/** The arguments that the provider's data sources have in common. */
export function lookupConfig(scope: Construct, props: LookupProps): LookupConfig {
  return { name: namePattern(props.name), datacenterId: datacenterId(scope, props), provider: props.provider };
}

/** A stack looks each datacenter up once. */
export function datacenterId(scope: Construct, { datacenter, provider }: Omit<LookupProps, "name">): string {
  const stack = TerraformStack.of(scope);
  const id = identifier("datacenter", datacenter, ...(provider?.alias ? [provider.alias] : []));
  return singleton(stack, id, () => new DataVsphereDatacenter(stack, id, { name: pathPattern(datacenter), provider }))
    .id;
}
