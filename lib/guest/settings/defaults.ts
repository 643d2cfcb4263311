import type { GuestSettings } from "../../../templates/settings";

/** The guest settings of a whole fleet. */
export interface GuestDefaults extends GuestSettings {
  /**
   * Overrides for a family (`linux`, `el`), an OS (`freebsd`) or a version (`ubuntu-24.04`), applied in that order.
   * @default - none
   */
  readonly byOs?: Readonly<Record<string, GuestSettings>>;
  /**
   * The settings that a config context may give. Most of them hand root on a new VM to whoever can edit one.
   * @default - all
   */
  readonly allowFromNetBox?: readonly Exclude<keyof GuestSettings, "replace">[];
}
