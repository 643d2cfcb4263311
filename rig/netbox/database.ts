import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cached } from "../cache";
import { run } from "../run";
import { installNetbox, NETBOX_VERSION } from "./install";
import { startSite } from "./site";

/** Runs NetBox's migrations, once, and gives the file of SQL that makes the migrated database. */
export async function migratedDatabase(): Promise<string> {
  const folder = await cached(`netbox-${NETBOX_VERSION}-database`, async (folder) => {
    const programs = await installNetbox();
    const site = await startSite();
    try {
      await run(join(programs, "netbox"), ["migrate", "--no-input"], { env: site.env });
      await writeFile(join(folder, "netbox.sql"), await site.postgres.dump());
    } finally {
      await site.stop();
    }
  });
  return join(folder, "netbox.sql");
}
