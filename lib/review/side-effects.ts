import { reconfiguration, withoutReconfiguration, type Change, type VmContext } from "./change";
import type { Diff } from "./diff";

const RELOCATING = ["resource_pool_id", "host_system_id", "datastore_id"];

/** What the provider does in an update, though the plan shows no change for it. */
export function sideEffects(vm: Diff, context: VmContext): Change[] {
  return [
    ...mixedControllers(vm),
    ...draggedDisks(vm, context),
    ...datastoreClusterLoop(vm, context),
    ...unlockedReservation(vm),
    ...(deletesHiddenTpm(vm, context) ? [reconfiguration("shutdown", "its TPM is not declared")] : []),
  ];
}

export function deletesHiddenTpm({ after }: Diff, { hasTpm }: Pick<VmContext, "hasTpm">): boolean {
  return hasTpm === true && after.at("vtpm").isEmpty;
}

/** The provider reads unlike controllers as "mixed", and takes that for a setting to apply. */
function mixedControllers({ after }: Diff): Change[] {
  if (after.at("scsi_type").value === "mixed") {
    const message =
      "the apply fails for this VM, since its SCSI controllers are of unlike types. " +
      "Make them alike, or make this change in vCenter";
    return [withoutReconfiguration("live", message)];
  }
  if (after.at("scsi_bus_sharing").value !== "mixed") return [];
  const message =
    "only some of its SCSI controllers share their bus, so the apply then fails and LEAVES IT OFF. " +
    "Make this change in vCenter";
  return [reconfiguration("shutdown", message)];
}

/** Every relocation names the VM's datastore, and vCenter takes there each disk that is not itself on the move. */
function draggedDisks(vm: Diff, { names }: VmContext): Change[] {
  if (!vm.after.at("datastore_cluster_id").isEmpty) return [];
  const home = vm.after.at("datastore_id");
  const disks = vm.at("disk").items.filter((disk) => disk.before.isEmpty || !disk.at("label").changed);
  const isMoving = (disk: Diff): boolean => !disk.before.isEmpty && disk.at("datastore_id").changed;
  const relocates = [...RELOCATING, "datastore_cluster_id"].some((key) => vm.at(key).changed) || disks.some(isMoving);
  if (!relocates) return [];
  return disks.flatMap((disk) => {
    const own = disk.after.at("datastore_id");
    if (isMoving(disk) || own.isEmpty || own.value === home.value || own.value === "<computed>") return [];
    const message =
      `disk "${disk.after.at("label").show()}" is taken along from ${own.show(names)} to ${home.show(names)}. ` +
      "The next apply moves it back if its datastore is stated. To spare it that, make this move in vCenter first";
    return [withoutReconfiguration("move", message)];
  });
}

/** Every refresh of an imported VM notes the datastore cluster that its datastore is in. */
function datastoreClusterLoop(vm: Diff, { names }: VmContext): Change[] {
  const cluster = vm.at("datastore_cluster_id");
  const loops = vm.after.at("imported").value === true && cluster.changed && cluster.after.isEmpty;
  if (!loops || vm.at("datastore_id").changed) return [];
  const message =
    `stays on ${vm.after.at("datastore_id").show(names)}, which is in a datastore cluster, so every plan will show ` +
    "this move. Give the VM that datastore cluster in place of the datastore";
  return [withoutReconfiguration("move", message)];
}

function unlockedReservation(vm: Diff): Change[] {
  const { after } = vm;
  const isLocked = after.at("memory_reservation_locked_to_max").value === true;
  if (!isLocked || after.at("memory").value === after.at("memory_reservation").value) return [];
  const message = `stops reserving all its memory: ${after.at("memory_reservation").show()} MiB stay reserved`;
  return [reconfiguration("live", message)];
}
