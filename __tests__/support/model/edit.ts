import type { VcenterVm } from "../../../rig/vcenter-types";
import type { Dice } from "./dice";
import type { Server } from "./server";
import type { World } from "./world";

export type Scene = { world: World; dice: Dice; server: Server; machine: VcenterVm };

/** Something that a person does on an ordinary day. */
export interface Edit {
  /** Which servers it can be done to. @default - any that is managed */
  fits?(scene: Omit<Scene, "machine"> & { machine?: VcenterVm }): unknown;
  /** Whether it is for servers that are deleted, forgotten or decommissioning instead. */
  isForUnmanaged?: boolean;
  /** Without this, a plan that is refused because of it breaks rule 5. */
  mayBeRefused?: boolean;
  play(scene: Scene): unknown;
}

export type Edits = Record<string, Edit>;
