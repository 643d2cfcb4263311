import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { freePort, startServer } from "../server";
import { netboxApi, type NetboxApi } from "./api";
import { migratedDatabase } from "./database";
import { installNetbox } from "./install";
import { startSite } from "./site";

export interface Netbox {
  readonly url: string;
  /** A superuser's token, in the older format. */
  readonly token: string;
  /** Calls the REST API as that superuser. */
  readonly api: NetboxApi;
  /** Runs SQL on its database, and gives the rows, one a line. */
  sql(statements: string): Promise<string>;
  /** Also deletes the data. */
  stop(): Promise<void>;
}

const TOKEN = "0123456789abcdef0123456789abcdef01234567";

// Through SQL, since every start of Django takes seconds.
const SUPERUSER = `
INSERT INTO users_user (username, password, first_name, last_name, email, is_superuser, is_active, date_joined)
VALUES ('admin', '!', '', '', '', true, true, now());
INSERT INTO users_token (user_id, version, plaintext, description, enabled, write_enabled, created)
SELECT id, 1, '${TOKEN}', '', true, true, now() FROM users_user WHERE username = 'admin';
`;

/** Starts an empty NetBox on a free loopback port, under gunicorn as in production. */
export async function startNetbox(): Promise<Netbox> {
  const [programs, database] = [await installNetbox(), await migratedDatabase()];
  const site = await startSite();
  try {
    await site.postgres.sql(await readFile(database, "utf8"));
    await site.postgres.sql(SUPERUSER);
    const host = `127.0.0.1:${await freePort()}`;
    const url = `http://${host}`;
    const api = netboxApi(url, TOKEN);
    // With gunicorn's own two seconds, it may close an idle connection just as a client sends on it.
    const patience = ["--timeout=600", "--keep-alive=600"];
    const args = ["--bind", host, "--workers=2", "--threads=2", ...patience, "--preload", "netbox.wsgi"];
    const server = await startServer(join(programs, "gunicorn"), args, {
      env: site.env,
      ready: async () => "netbox-version" in (await api.get<object>("status/")),
      stopSignal: "SIGINT",
    });
    return {
      url,
      token: TOKEN,
      api,
      sql: (statements) => site.postgres.sql(statements),
      stop: () => server.stop().finally(() => site.stop()),
    };
  } catch (error) {
    await site.stop();
    throw error;
  }
}
