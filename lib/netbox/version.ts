import { z } from "zod";
import type { Client } from "./client";
import { NetboxError } from "./netbox-error";

const OLDEST = "3.7";
const NEWEST = "4.7";

const status = z.object({
  // Containers add a suffix, as in 4.1.3-Docker-3.0.2.
  "netbox-version": z.templateLiteral([z.int(), ".", z.int(), z.string()]),
  plugins: z.record(z.string(), z.unknown()).default({}),
});

/** Gives NetBox's version as `x.y.z`, having checked that it can do what will be asked of it. */
export async function checkServer(client: Client, warn?: (message: string) => void): Promise<string> {
  const { body } = await client.send({ path: "status/", expect: status });
  const version = body["netbox-version"].replace(/[^\d.].*/, "");
  if (!isAtLeast(version, OLDEST)) {
    throw new NetboxError(`NetBox ${version} is too old: it has no virtual disks. Upgrade it to ${OLDEST} or later.`);
  }
  if (!isAtLeast(NEWEST, version.split(".", 2).join("."))) {
    warn?.(`NetBox ${version} is newer than ${NEWEST}, the last that this release knows. Read the plan with care.`);
  }
  if (client.settings.headers["x-netbox-branch"] && !("netbox_branching" in body.plugins)) {
    throw new NetboxError("NetBox lacks the netbox-branching plugin, so it would use main. Leave out --branch.");
  }
  return version;
}

export function isAtLeast(version: string, least: string): boolean {
  return version.localeCompare(least, "en", { numeric: true }) >= 0;
}
