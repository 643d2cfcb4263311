import { existsSync, statSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { UserError } from "../user-error";
import { compareDiscoveries, formatDiscoveryChanges, type DiscoveryChange } from "./changes";
import type { VcenterConnection } from "./connection";
import { discoverVcenter } from "./discover";
import type { Discovery } from "./discovery";
import { discoverySchema } from "./discovery-schema";
import { readDiscovery } from "./read-discovery";

export interface RefreshOptions extends VcenterConnection {
  /**
   * Replaces a file that is not a discovery of this vCenter.
   * @default false
   */
  readonly force?: boolean;
}

export interface Refreshed {
  readonly discovery: Discovery;
  /** Absent where there was nothing to compare with. */
  readonly changes?: readonly DiscoveryChange[];
  /** The changes as text for a terminal. */
  readonly summary: string;
}

const MOST_NAMED = 5;

/** Reads vCenter into a file. Whatever happens, the file is either the old discovery or the new one. */
export async function refreshDiscovery(path: string, options: RefreshOptions = {}): Promise<Refreshed> {
  const previous = previousDiscovery(path, options);
  const discovery = await discoverVcenter(options);
  const isSameVcenter = previous?.vcenter.uuid === discovery.vcenter.uuid;
  if (previous && !isSameVcenter && !options.force) {
    throw new UserError(
      `${path} is from another vCenter (${previous.vcenter.server}) than the one at ${discovery.vcenter.server}. ` +
        "Check VSPHERE_SERVER, or give each vCenter its own file with `netbox-vsphere discover --output`. " +
        "If this vCenter has replaced that one, run `netbox-vsphere discover --force`.",
    );
  }
  await write(path, discoveryText(discovery));
  if (discovery.unreadableVms.length > 0) options.onWarning?.(unreadableWarning(discovery));
  const changes = isSameVcenter ? compareDiscoveries(previous, discovery) : undefined;
  return { discovery, changes, summary: formatDiscoveryChanges(changes, discovery) };
}

/** The schema puts the keys in its own order, and lets nothing be written that could not be read back. */
export function discoveryText(discovery: Discovery): string {
  return `${JSON.stringify(discoverySchema.parse(discovery), undefined, 2)}\n`;
}

/** The file may be something else, such as the inventory, which must not be replaced unasked. */
function previousDiscovery(path: string, { force }: RefreshOptions): Discovery | undefined {
  if (!existsSync(path)) return undefined;
  const file = statSync(path);
  if (!file.isFile()) throw new UserError(`${path} is not a file. Name the file that the discovery is to be in.`);
  try {
    return file.size === 0 ? undefined : readDiscovery(path);
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    if (force) return undefined;
    throw new UserError(`${cause.message}\nTo replace it, run \`netbox-vsphere discover --force\`.`, { cause });
  }
}

async function write(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFileAtomic(path, text);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new UserError(`Cannot write ${path} (${code}). Check the folder, its permissions and its space.`, { cause });
  }
}

function unreadableWarning({ unreadableVms: vms }: Discovery): string {
  const named = vms.slice(0, MOST_NAMED).map(({ name, state }) => `${name} (${state})`);
  const more = vms.length > MOST_NAMED ? ` and ${vms.length - MOST_NAMED} more` : "";
  return `vCenter cannot give the settings of ${named.join(", ")}${more}. Mend their hosts or datastores, and discover again.`;
}
