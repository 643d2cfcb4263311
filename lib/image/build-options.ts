import { z } from "zod";
import { isUrl } from "./download/url";
import type { DownloadOptions } from "./download/verified-file";

/** How and where a build runs. None of it changes what the template holds. */
export interface BuildImageOptions extends DownloadOptions {
  /**
   * Where the OVA, the VMDK and the record are written.
   * @default "images"
   */
  readonly outputFolder?: string;
  /**
   * Also writes the sealed disk as `<name>.qcow2`, to be tried under QEMU.
   * @default false
   */
  readonly keepDisk?: boolean;
  /**
   * How QEMU runs the guest during the build.
   * @default - `kvm` where it works, else `tcg`, which emulates
   */
  readonly accelerator?: "kvm" | "tcg";
  /**
   * The guest's memory during the build. Its clones choose their own.
   * @default 2048
   */
  readonly memoryMiB?: number;
  /**
   * How long each boot may last. A third of it may pass before the build can log in.
   * @default 60
   */
  readonly timeoutMinutes?: number;
  /**
   * The URL of an HTTP proxy for the guest's packages and scripts. It is not kept in the template.
   * @default - none
   */
  readonly guestProxy?: string;
  /**
   * Cuts the guest off from every network, for an image that holds all it needs.
   * @default false
   */
  readonly isolateGuest?: boolean;
}

/** The options that can be out of range, with their defaults. */
export const buildSettings = z
  .object({
    outputFolder: z.string().min(1).default("images"),
    accelerator: z.enum(["kvm", "tcg"]).optional(),
    memoryMiB: z.int().min(256).default(2048),
    timeoutMinutes: z.number().positive().max(10_080).default(60),
    guestProxy: z.string().refine(isUrl, "Give an http or https URL").transform(seenFromGuest).optional(),
    isolateGuest: z.boolean().default(false),
  })
  .refine(({ guestProxy, isolateGuest }) => !(guestProxy && isolateGuest), "An isolated guest cannot reach a proxy");

export type BuildSettings = z.infer<typeof buildSettings>;

/** In QEMU's network, this machine's loopback has an address of its own. */
function seenFromGuest(proxy: string): string {
  const url = new URL(proxy);
  if (["localhost", "127.0.0.1"].includes(url.hostname)) url.hostname = "10.0.2.2";
  return url.href;
}
