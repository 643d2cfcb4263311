import type { Step } from "../bootstrap/script";
import type { Guest } from "../guest";
import { sh, type Shell } from "../shell";

/** A part of a guest whose change can be taken back. */
export interface Topic {
  readonly name: string;
  /** Writes nothing. It calls `changing` or `compare` for each difference, and fails where no change can work. */
  readonly survey: Step;
  /** Keeps what `undo` needs, by `save NAME FILE...` or in the folder `$pending`. */
  readonly save: Step;
  readonly change: readonly (Step | undefined)[];
  /** Must work after any part of `change`, and after a reboot. */
  readonly undo: Step;
}

/** What the state tells of a guest's first boot. The guest's own notes outrank it, once it has been synced. */
export interface FirstBoot {
  /** Its users, as {@link grantsOf} lists them. */
  readonly grants: readonly string[];
  /** The `network` of its metadata, as {@link networkFacts} lists it. */
  readonly network: readonly string[];
}

/** How one family of operating systems is changed while it runs. */
export interface SyncSystem {
  /** In the order in which they are changed, and also undone. */
  topics(guest: Guest, firstBoot: FirstBoot): readonly (Topic | undefined)[];
  /** They cannot be undone, and ask `changing` before every write. */
  diskSteps(guest: Guest): readonly (Step | undefined)[];
  /** Has a script run apart from any login, now and at each boot. */
  startWatchdog(path: string): Shell;
  readonly removeWatchdog: Shell;
  /** Prints the time of the boot, in seconds since 1970. */
  readonly bootTime: Shell;
}

/** A file that did not exist when it was saved is removed when it is restored. */
export const savingFunctions = sh`
  save() {
    saved=$pending/saved/$1
    shift
    mkdir -p "$saved"
    for file; do [ ! -e "$file" ] || cp -p "$file" "$saved/$(echo "$file" | tr / %)"; done
  }
  restore() {
    saved=$pending/saved/$1
    shift
    for file; do [ -e "$saved/$(echo "$file" | tr / %)" ] || rm -f "$file"; done
    for file in "$saved"/*; do [ ! -e "$file" ] || cp -p "$file" "$(echo "\${file##*/}" | tr % /)"; done
  }
`;
