import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Inventory } from "../../inventory/inventory";
import type { Problem } from "../../inventory/problem";
import { USER_ERROR_MARK } from "../../user-error";

/** The `UserError` that ended an app. The last three are those of an `InventoryError`. */
export interface Crash {
  readonly message: string;
  readonly source?: string;
  readonly problems?: readonly Problem[];
  readonly inventory?: Inventory;
}

/** Gives the NODE_OPTIONS under which an app writes its {@link Crash} to `file`. The library itself installs no handler. */
export async function monitorCrash(scratch: string, file: string): Promise<string> {
  const monitor = join(scratch, "crash-monitor.cjs");
  await writeFile(monitor, monitorSource(file));
  return `${process.env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(monitor)}`;
}

// Config contexts and custom fields may hold secrets, and no command needs them.
function monitorSource(file: string): string {
  return `process.on("uncaughtExceptionMonitor", (error) => {
  if (!error?.[Symbol.for(${JSON.stringify(USER_ERROR_MARK)})]) return;
  const { message, source, problems, inventory } = error;
  const withoutContext = (key, value) =>
    key === "configContext" || key === "customFields" ? {} : key === "guest" ? undefined : value;
  const text = JSON.stringify({ message, source, problems, inventory }, withoutContext);
  require("node:fs").writeFileSync(${JSON.stringify(file)}, text, { mode: 0o600 });
});
`;
}
