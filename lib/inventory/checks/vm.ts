import { misplacedSettings } from "../conventions/misplaced";
import { computeOfDevice } from "../running/compute";
import { checkCpus, checkMemory } from "../running/sizes";
import type { VmSpec, VmSummary } from "../vm-spec";
import { compact } from "./compact";
import { checkDisks } from "./disks";
import { checkNetwork } from "./network";
import { checkHardware, checkPlacement, checkVsphereName } from "./placement";
import { runningSign } from "./running-signs";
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
  for (const warning of misplacedSettings(vm, rules.conventions)) check.warn(warning);
  const stated = check.ask("os", vm, TEXT);
  const os = stated === undefined && check.isForeign ? check.machine?.guestId : stated;
  if (os === undefined) check.report("it has no OS. Set its platform, or the custom field server_os.");
  const cpus = checkCpus(check);
  const memoryMiB = checkMemory(check);
  const said = checkPlacement(check);
  const device = (said.cluster ?? said.host) ? undefined : vm.device?.name;
  const placement = device === undefined ? said : { ...said, ...computeOfDevice(device, rules.discovery) };
  const details = {
    treatment,
    vsphereName: checkVsphereName(check),
    os: os ?? "",
    cpus: cpus ?? 0,
    memoryMiB: memoryMiB ?? 0,
    placement,
    isPlacedByDevice: device === undefined ? undefined : true,
    hardware: checkHardware(check, cpus, memoryMiB),
    antiAffinityKey: check.ask("antiAffinityKey", vm, TEXT) ?? undefined,
    guest: check.ask("guest", vm, ANYTHING) ?? undefined,
    runningSign: runningSign(vm),
    disks: checkDisks(check, placement),
    asItRuns: check.asItRuns.size > 0 ? [...check.asItRuns] : undefined,
  };
  return compact(Object.assign(summaryFields(vm), details, checkNetwork(check)));
}
