import type { WindowsSettings } from "../guest";
import type { Hardware } from "../inventory/vm-spec";

/** What a lone VM and a fleet's VMs have in common. */
export interface VmOptions {
  /**
   * Sockets, hot-add, reservations and the TPM.
   * @default - see each setting
   */
  readonly hardware?: Hardware;
  /**
   * How a new Windows VM is customized. It means nothing to other systems.
   * @default - in the workgroup WORKGROUP, with the password in `TF_VAR_windows_admin_password`
   */
  readonly windows?: WindowsSettings;
  /** Needs a template with one snapshot, and a boot disk of the template's size. @default false */
  readonly linkedClone?: boolean;
  /** Minutes to wait for the guest to report a routable address. A time-out taints a new VM. @default 0 */
  readonly waitForNetworkMinutes?: number;
  /** Minutes that a guest gets to shut down before its power is cut, from 1 to 10. @default 3 */
  readonly shutdownTimeoutMinutes?: number;
  /**
   * More VMX settings. A change to them reboots the VM. An adopted VM, or one from a loop, keeps its own.
   * @default - none
   */
  readonly extraConfig?: Readonly<Record<string, string>>;
  /**
   * More attributes of `vsphere_virtual_machine` to leave as they are on an existing VM, such as `memory`.
   * @default - none
   */
  readonly ignoreChanges?: readonly string[];
  /**
   * The VM's notes in vCenter.
   * @default - the text that the VM was built with stays, and can be edited in vCenter
   */
  readonly note?: string;
  /**
   * Ids of vSphere tags. Where there is a list, even an empty one, the provider takes every other tag off the VM.
   * @default - tags are left alone
   */
  readonly tagIds?: readonly string[];
}
