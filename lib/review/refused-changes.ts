import type { Diff } from "./diff";
import type { Finding } from "./review-types";

const LINUX_HOT_ADD_BARRIER_MIB = 3072;
/** What a disk's file is called while it has a snapshot, or is a linked clone's. */
const DELTA_DISK = /-\d{6}\.vmdk$/;

/**
 * What the provider will ask for and vCenter will refuse.
 * @param shutsDown whether the provider shuts the VM down first
 */
export function refusedChanges(vm: Diff, shutsDown: boolean): Finding[] {
  const isLive = vm.before.at("power_state").value === "on" && !shutsDown;
  const obstacle = isLive ? hotAddObstacle(vm) : undefined;
  const hotAdd = `needs a shutdown that the provider will not make, so the apply fails: ${obstacle}. Turn hot-add off in the same apply`;
  return [
    ...(obstacle ? [{ effect: "shutdown" as const, message: hotAdd }] : []),
    ...vm.at("disk").items.flatMap((disk) => growthUnderSnapshot(disk, shutsDown)),
  ];
}

function hotAddObstacle(vm: Diff): string | undefined {
  const guest = String(vm.before.at("guest_id").value);
  const memory = vm.at("memory");
  if (guest.startsWith("freebsd")) {
    return memory.changed || vm.at("num_cpus").changed ? "FreeBSD cannot be resized while it runs" : undefined;
  }
  const crosses =
    Number(memory.before.value) <= LINUX_HOT_ADD_BARRIER_MIB && Number(memory.after.value) > LINUX_HOT_ADD_BARRIER_MIB;
  const isLinux = /linux|ubuntu|debian|rhel|centos|sles|suse|fedora|photon|coreos/i.test(guest);
  return crosses && isLinux ? "Linux cannot hot-add memory across 3 GB" : undefined;
}

function growthUnderSnapshot(disk: Diff, shutsDown: boolean): Finding[] {
  if (disk.after.isEmpty || !disk.at("size").changed || !DELTA_DISK.test(String(disk.before.at("path").value)))
    return [];
  const message =
    `disk "${disk.before.at("label").show()}" has a snapshot and cannot grow, so the apply fails` +
    `${shutsDown ? " and LEAVES THE VM OFF" : ""}. Delete its snapshots first`;
  return [{ effect: shutsDown ? "shutdown" : "live", message }];
}
