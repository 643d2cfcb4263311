import { existsSync } from "node:fs";
import { chown, mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { attempt, run } from "./run";
import { freePort, startServer } from "./server";

export interface Postgres {
  readonly port: number;
  /** Connects to the database `postgres` as the superuser `postgres`, who needs no password. */
  readonly url: string;
  /** Runs SQL and gives its rows, one a line. */
  sql(statements: string): Promise<string>;
  /** The SQL that makes the database again. */
  dump(): Promise<string>;
  /** Also deletes the data. */
  stop(): Promise<void>;
}

const THROWAWAY_SETTINGS = ["fsync=off", "synchronous_commit=off", "full_page_writes=off", "unix_socket_directories="];

/** Starts an empty PostgreSQL on a free loopback port. */
export async function startPostgres(): Promise<Postgres> {
  const programs = await postgresPrograms();
  const data = await mkdtemp(join(tmpdir(), "rig-postgres-"));
  const deleteData = (): Promise<void> => rm(data, { recursive: true, force: true });
  try {
    const account = await unprivilegedAccount();
    if (account) await chown(data, account.uid, account.gid);
    const asOwner = { ...account, cwd: data, env: { LC_ALL: "C" } };
    const layout = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"];
    await run(join(programs, "initdb"), ["-D", data, ...layout], asOwner);

    const port = await freePort();
    const url = `postgres://postgres@127.0.0.1:${port}/postgres?sslmode=disable`;
    const settings = ["listen_addresses=127.0.0.1", `port=${port}`, ...THROWAWAY_SETTINGS];
    const server = await startServer(join(programs, "postgres"), ["-D", data, ...settings.flatMap((s) => ["-c", s])], {
      ...asOwner,
      ready: (output) => output.includes("ready to accept connections"),
      // SIGTERM would wait for every client to leave.
      stopSignal: "SIGINT",
    });
    return {
      port,
      url,
      sql: (input) => run(join(programs, "psql"), ["-XAtq", "-v", "ON_ERROR_STOP=1", url], { input }),
      dump: () => run(join(programs, "pg_dump"), ["--no-owner", url]),
      stop: () => server.stop().finally(deleteData),
    };
  } catch (error) {
    await deleteData();
    throw error;
  }
}

/** The folder of PostgreSQL's programs, which Debian keeps off the PATH. */
export async function postgresPrograms(): Promise<string> {
  const debian = "/usr/lib/postgresql";
  const versions = (await readdir(debian).catch(() => [])).toSorted((a, b) => Number(b) - Number(a));
  const folders = [...versions.map((v) => join(debian, v, "bin")), ...(process.env.PATH ?? "").split(delimiter)];
  const needed = ["initdb", "postgres", "psql", "pg_dump"];
  const found = folders.find((folder) => needed.every((program) => existsSync(join(folder, program))));
  if (!found) throw new Error("PostgreSQL is not installed. On Debian: apt-get install postgresql");
  return found;
}

/** PostgreSQL refuses to run as root. */
async function unprivilegedAccount(): Promise<{ uid: number; gid: number } | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const name = (await attempt("id", ["postgres"])).code === 0 ? "postgres" : "nobody";
  return { uid: Number(await run("id", ["-u", name])), gid: Number(await run("id", ["-g", name])) };
}
