import { reconfiguration, type Change, type VmContext } from "./change";
import type { Diff, Side } from "./diff";

/** The drive is IDE, which vSphere cannot hot-plug, and yet the provider shuts nothing down for it. */
const NEEDS_STOPPED_VM = "; vSphere refuses that on a running VM, so power it off before the apply";

export function cdromChanges(cdrom: Diff, isStopped: boolean, { names }: VmContext): Change[] {
  const medium = (side: Side): string =>
    side.at("path").isEmpty ? "no ISO" : `[${side.at("datastore_id").show(names)}] ${side.at("path").show()}`;
  const plug = (message: string): Change[] => [reconfiguration("live", message + (isStopped ? "" : NEEDS_STOPPED_VM))];

  if (cdrom.before.isEmpty) return plug(`gains a CD-ROM drive with ${medium(cdrom.after)}`);
  if (cdrom.after.isEmpty) return plug(`loses its CD-ROM drive with ${medium(cdrom.before)}`);
  const swap = `its CD-ROM goes from ${medium(cdrom.before)} to ${medium(cdrom.after)}`;
  return cdrom.changed ? [reconfiguration("live", swap)] : [];
}
