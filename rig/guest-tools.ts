import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { mimeUserData } from "../lib/guest/mime";
import type { GuestPart, GuestPayload } from "../lib/guest/payload";
import { run } from "./run";

export type Renderer = "netplan" | "network-manager" | "sysconfig";

/** What a real cloud-init makes of a payload. */
export interface Examination {
  readonly parts: readonly GuestPart[];
  readonly cloudConfig: unknown;
  /** From its schemas for cloud-config and, where it has one, for the network. */
  readonly errors: readonly string[];
  /** For each renderer, the files that it wrote. Netplan's include what netplan made of them. */
  readonly rendered: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

/** The shared root stays as it is: in a mount namespace of its own, and with no network, it gets scratch folders. */
const ENTER = `
  root=$1
  shift
  for folder in etc/ssh etc/netplan run tmp; do mount -t tmpfs none "$root/$folder"; done
  exec chroot "$root" "$@"`;

/** Runs a program of a Debian root. Needs root. */
export function runInRoot(root: string, command: readonly string[], input: string): Promise<string> {
  const env = { TMPDIR: "/tmp", LC_ALL: "C.UTF-8", PYTHONDONTWRITEBYTECODE: "1" };
  return run("unshare", ["--mount", "--net", "sh", "-ec", ENTER, "sh", root, ...command], { env, input });
}

export async function examine(
  root: string,
  guests: readonly { readonly payload: GuestPayload; readonly renderers: readonly Renderer[] }[],
): Promise<Examination[]> {
  const program = await readFile(join(__dirname, "guest-tools.py"), "utf8");
  const input = guests.map(({ payload, renderers }) => ({
    metadata: payload.metadata,
    userData: gzipSync(mimeUserData(payload.parts)).toString("base64"),
    renderers,
  }));
  return JSON.parse(await runInRoot(root, ["python3", "-c", program], JSON.stringify(input))) as Examination[];
}
