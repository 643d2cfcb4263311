import { reconfiguration, withoutReconfiguration, type Change, type VmContext } from "./change";
import type { Diff, Side } from "./diff";

const DETACHED_LABEL = "<remove, keep disk>";
const NEEDS_SHUTDOWN = ["controller_type", "disk_mode", "disk_sharing", "unit_number", "write_through"];
const CANNOT_CHANGE = ["eagerly_scrub", "thin_provisioned"];
const READ_FROM_VCENTER = ["device_address", "key", "path", "uuid"];

/** The provider keeps every old disk at its position, relabels those that leave, and appends the new ones. */
export function diskChanges(disk: Diff, context: VmContext): Change[] {
  if (disk.before.isEmpty) return [reconfiguration("live", `gains ${describeDisk(disk.after)}`)];
  if (disk.after.at("label").value === DETACHED_LABEL) {
    const file = disk.before.at("path").show();
    return [reconfiguration("disk-loss", `loses ${describeDisk(disk.before)}, which is detached and stays as ${file}`)];
  }
  if (disk.at("label").changed) {
    return [reconfiguration("disk-loss", `loses ${describeDisk(disk.before)}, which is deleted with its data`)];
  }
  return disk.changedKeys
    .filter((key) => !READ_FROM_VCENTER.includes(key))
    .map((key) => attributeChange(disk, key, context));
}

export function describeDisk(disk: Side): string {
  return `disk "${disk.at("label").show()}" (${disk.at("size").show()} GiB)`;
}

function attributeChange(disk: Diff, key: string, { names }: VmContext): Change {
  const subject = `disk "${disk.before.at("label").show()}"`;
  const setting = disk.at(key);
  const plainly = `${subject}: ${key} goes ${setting.show(names)}`;
  if (NEEDS_SHUTDOWN.includes(key)) return reconfiguration("shutdown", plainly);
  if (CANNOT_CHANGE.includes(key))
    return reconfiguration("live", `${plainly}, which the provider refuses: the apply fails`);
  switch (key) {
    case "size":
      return reconfiguration("live", `${subject} grows ${setting.show()} GiB`);
    case "datastore_id":
      return withoutReconfiguration("move", `${subject} moves datastore ${setting.show(names)}`);
    case "keep_on_remove": {
      const fate = setting.after.value === true ? "kept" : "deleted";
      return withoutReconfiguration("live", `${subject} will from now on be ${fate} if it or its VM is removed`);
    }
    default:
      return reconfiguration("live", plainly);
  }
}
