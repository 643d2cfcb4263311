import type { PullOptions } from "../netbox/options";
import type * as Pull from "../netbox/pull";
import { checkInventory } from "./checks/inventory";
import { readSnapshot } from "./formats/snapshot";
import type { Inventory } from "./inventory";
import { checkOptions, type InventoryOptions } from "./options";

/** `filters` narrows what NetBox sends, and `select` what is used of it. */
export interface FetchInventoryOptions extends InventoryOptions, PullOptions {}

const PULL_OPTIONS = {
  url: true,
  token: true,
  headers: true,
  caFile: true,
  clientCertFile: true,
  clientKeyFile: true,
  insecure: true,
  timeoutSeconds: true,
  retries: true,
  concurrency: true,
  pageSize: true,
  signal: true,
  filters: true,
  contextKeys: true,
  branch: true,
  ignoreCounts: true,
  onProgress: true,
  onWarning: true,
} satisfies Record<keyof PullOptions, true>;

/**
 * Reads and checks the VMs of a live NetBox.
 * @throws InventoryError with everything that is wrong
 */
export async function fetchInventory(options: FetchInventoryOptions = {}): Promise<Inventory> {
  checkOptions(options, Object.keys(PULL_OPTIONS));
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- synthesis from a file needs no HTTP client
  const { pullSnapshot } = require("../netbox/pull") as typeof Pull;
  const snapshot = await pullSnapshot(options);
  return checkInventory(snapshot.netbox.url, readSnapshot({ ...snapshot }), options);
}
