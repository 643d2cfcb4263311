import type { VmSpec, VmSummary } from "../vm-spec";
import { compact } from "./compact";
import { checkDisks } from "./disks";
import { checkNetwork } from "./network";
import { checkHardware, checkPlacement, checkVsphereName } from "./placement";
import { toCpus, toMemoryMiB } from "./sizes";
import { type Answer, TEXT, type VmCheck } from "./vm-check";

const ANYTHING: Answer<unknown> = { expected: "guest settings", convert: (value) => value };

export function summarize(vm: VmSummary): VmSummary {
  return compact(summaryFields(vm));
}

function summaryFields(vm: VmSummary): VmSummary {
  const { id, name, url, status, cluster, site, tenant, role, platform, tags, customFields, configContext, diskIds } =
    vm;
  return { id, name, url, status, cluster, site, tenant, role, platform, tags, customFields, configContext, diskIds };
}

/** Runs every check, whatever the earlier ones found. The result holds only if none reported a problem. */
export function checkVm(check: VmCheck, treatment: VmSpec["treatment"]): VmSpec {
  const { vm, rules } = check;
  const os = check.ask("os", vm, TEXT);
  if (os === undefined) check.report("it has no OS. Set its platform, or the custom field server_os.");
  const cpus = check.attempt(() => toCpus(vm.raw.vcpus));
  const memoryMiB = check.attempt(() => toMemoryMiB(vm.raw.memory, rules.sizes));
  const placement = checkPlacement(check);
  const details = {
    treatment,
    vsphereName: checkVsphereName(check, placement),
    os: os ?? "",
    cpus: cpus ?? 0,
    memoryMiB: memoryMiB ?? 0,
    placement,
    hardware: checkHardware(check, cpus, memoryMiB),
    antiAffinityKey: check.ask("antiAffinityKey", vm, TEXT) ?? undefined,
    guest: check.ask("guest", vm, ANYTHING) ?? undefined,
    disks: checkDisks(check, placement),
  };
  return compact(Object.assign(summaryFields(vm), details, checkNetwork(check)));
}
