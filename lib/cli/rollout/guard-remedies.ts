import { vmIdOf } from "../../tofu/vm-address";
import type { Roster } from "./roster";

/** Why a key of the guard is missing, and what to do, as the rest of a sentence that starts with the VM. */
export function guardRemedy(key: string, roster: Roster): string {
  const id = vmIdOf(key) ?? NaN;
  const [, part, slot] = key.split("/");
  if (part === undefined) return missingVm(id, roster);

  const disk = /^disk-(\d+)$/.exec(part)?.[1];
  if (disk !== undefined) {
    return (
      `would lose the virtual disk with id ${disk}, or have it moved from ${slot?.replace("-", " ")}. Restore its disks in NetBox. ` +
      `To delete that disk with its data, add { vm: ${id}, disk: ${disk}, action: "delete" } to \`releasedDisks\`.`
    );
  }
  if (part === "adopted")
    return "was adopted, and is no longer in `adopt`. Put it back. It stays there for as long as the VM exists.";
  if (part === "from-loop")
    return (
      "came from a loop, and is no longer in `fromLoop`. Put it back. " + "It stays there for as long as the VM exists."
    );
  return `was applied with ${key.slice(key.indexOf("/") + 1)}, which the input no longer has. Undo the edit, or see "The guard" in the manual.`;
}

function missingVm(id: number, roster: Roster): string {
  const otherwise = `To destroy the VM, set it to decommissioning. To leave it running unmanaged, add ${id} to \`forget\`.`;
  const skipped = roster.skipped(id);
  if (skipped?.reason === "invalid") {
    return `exists, but its record has problems. Mend what \`npx netbox-vsphere check\` lists. ${otherwise}`;
  }
  if (skipped) return `exists, but its status is ${skipped.status}. Set it back to active. ${otherwise}`;
  if (roster.at(`vm-${id}`)) {
    return "now belongs in another stack. Undo the edit, or run `npx netbox-vsphere partitions hand-over --write`.";
  }
  return `exists, but its record was deleted or is no longer selected. Restore it to the input. ${otherwise}`;
}
