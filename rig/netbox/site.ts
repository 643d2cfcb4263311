import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startPostgres, type Postgres } from "../postgres";
import { startRedis } from "../redis";

/** What a NetBox process needs round it: an empty database, Redis and a configuration. */
export interface Site {
  readonly postgres: Postgres;
  /** For every NetBox process. */
  readonly env: NodeJS.ProcessEnv;
  stop(): Promise<void>;
}

export async function startSite(): Promise<Site> {
  const root = await mkdtemp(join(tmpdir(), "rig-netbox-"));
  const undo = [() => rm(root, { recursive: true, force: true })];
  const stop = async (): Promise<void> => {
    for (const step of undo.toReversed()) await step();
  };
  try {
    const postgres = await startPostgres();
    undo.push(() => postgres.stop());
    const redis = await startRedis();
    undo.push(() => redis.stop());
    await mkdir(join(root, "conf"));
    await writeFile(join(root, "conf", "configuration.py"), configuration(postgres.port, redis.port));
    return { postgres, env: { NETBOX_ROOT: root, PYTHONUNBUFFERED: "1" }, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function configuration(postgresPort: number, redisPort: number): string {
  return `
ALLOWED_HOSTS = ["127.0.0.1"]
DATABASES = {
    "default": {"NAME": "postgres", "USER": "postgres", "HOST": "127.0.0.1", "PORT": ${postgresPort}, "CONN_MAX_AGE": 300},
}
REDIS = {
    "tasks": {"HOST": "127.0.0.1", "PORT": ${redisPort}, "DATABASE": 0},
    "caching": {"HOST": "127.0.0.1", "PORT": ${redisPort}, "DATABASE": 1},
}
SECRET_KEY = "not-a-secret-" * 5
API_TOKEN_PEPPERS = {1: "not-a-pepper-" * 5}
CENSUS_REPORTING_ENABLED = False
ISOLATED_DEPLOYMENT = True
RELEASE_CHECK_URL = None
`;
}
