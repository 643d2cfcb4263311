import { ComputeClusterVmAntiAffinityRule } from "@cdktf/provider-vsphere/lib/compute-cluster-vm-anti-affinity-rule";
import type { Construct } from "constructs";
import { antiAffinityGroups, ruleIdOf } from "../../fleet/anti-affinity";
import type { Blueprint } from "../../fleet/blueprint";
import { UserError } from "../../user-error";
import { Blocks } from "../synthesis";
import { literal } from "../text/literal";
import type { FleetProps } from "./fleet-props";
import type { HeldVms } from "./held-vms";
import type { Lookups } from "./lookups";
import { REMEMBERED } from "./memory";
import type { Naming } from "./naming";

export interface RuleContext {
  readonly naming: Naming;
  readonly props: FleetProps;
  readonly lookupsIn: (datacenter: string) => Lookups;
  /** Each stays in the rule that it was in when it was last valid. */
  readonly held?: HeldVms;
}

export function addAntiAffinityRules(scope: Construct, blueprints: readonly Blueprint[], context: RuleContext): void {
  const { naming, props, lookupsIn, held } = context;
  const heldLocal = `${naming.prefix}netbox_vsphere_held_apart`;
  const heldIn = (rule: string): string => `[for vm in local.${heldLocal} : vm.uuid if vm.rule == "${rule}"]`;
  const groups = antiAffinityGroups(blueprints, held ? 1 : 2);

  for (const { id, datacenter, cluster, key, members } of groups) {
    const computeClusterId = lookupsIn(datacenter).compute({ cluster }).clusterId;
    if (!computeClusterId && members.length === 1) continue;
    if (!computeClusterId) {
      throw new UserError(
        `clusters.${cluster} has no clusterId, which anti-affinity needs. Add it. ` +
          "`Cluster.fromAttributes` makes a cluster that has one.",
      );
    }
    const uuids = members.map(({ spec }) => `${naming.vmAddress(spec.id)}.uuid`);
    const rule = new ComputeClusterVmAntiAffinityRule(scope, id, {
      name: literal(`netbox-${naming.prefix}${key}`),
      computeClusterId,
      virtualMachineIds: uuids.map((uuid) => `\${${uuid}}`),
      mandatory: props.mandatoryAntiAffinity,
      provider: props.provider,
    });
    rule.overrideLogicalId(naming.prefix + id);
    if (held) rule.addOverride("virtual_machine_ids", `\${concat([${uuids.join(", ")}], ${heldIn(id)})}`);
    if (members.length === 1) rule.addOverride("count", `\${length(${heldIn(id)}) > 0 ? 1 : 0}`);
  }
  if (!held) return;

  const members = held.sketches.map((sketch) => {
    const rule = `lookup(${REMEMBERED}["${naming.vm(sketch.spec.id)}"], "rule", "")`;
    return `[for vm in ${held.instances(sketch)} : { uuid = vm.uuid, rule = ${rule} }]`;
  });
  const ofHeldAlone = new Set(held.sketches.flatMap((sketch) => ruleIdOf(sketch) ?? []));
  for (const { id } of groups) ofHeldAlone.delete(id);
  // Their records may name a cluster that does not exist, so nothing is looked up.
  const stubs = [...ofHeldAlone].map((id): [string, object] => [
    naming.prefix + id,
    {
      count: `\${length(${heldIn(id)}) > 1 ? 1 : 0}`,
      name: "held",
      compute_cluster_id: "held",
      virtual_machine_ids: `\${${heldIn(id)}}`,
      provider: props.provider?.fqn,
      lifecycle: { ignore_changes: "all" },
    },
  ]);
  if (groups.length + stubs.length === 0) return;
  new Blocks(scope, "held-apart", () => ({
    locals: { [heldLocal]: `\${concat(${members.join(", ")})}` },
    ...(stubs.length > 0 && { resource: { vsphere_compute_cluster_vm_anti_affinity_rule: Object.fromEntries(stubs) } }),
  }));
}
