import { unescape } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import type { Dispatcher } from "undici";
import { UserError } from "../../user-error";
import type { ImageJobOptions } from "../progress";
import { withoutSecrets } from "./url";

const STALL_MILLISECONDS = 60_000;
const ATTEMPTS = 4;

/** The server does not have the file, so another place is worth trying. */
export class NotFoundError extends UserError {
  override readonly name = "NotFoundError";
}

/** GETs a URL, through the environment's proxy and any redirects, and hands a usable response to `consume`. */
export async function get<T>(
  location: string,
  headers: Readonly<Record<string, string>>,
  signal: AbortSignal | undefined,
  consume: (response: Dispatcher.ResponseData) => Promise<T>,
): Promise<T> {
  const { EnvHttpProxyAgent, interceptors, request } = await import("undici");
  const url = new URL(location);
  const login = url.username && Buffer.from(unescape(`${url.username}:${url.password}`)).toString("base64");
  const agent = new EnvHttpProxyAgent({ headersTimeout: STALL_MILLISECONDS, bodyTimeout: STALL_MILLISECONDS });
  try {
    const response = await request(url.origin + url.pathname + url.search, {
      dispatcher: agent.compose(interceptors.redirect({ maxRedirections: 10 })),
      headers: { "user-agent": "netbox-vsphere", ...(login && { authorization: `Basic ${login}` }), ...headers },
      signal,
    });
    // Dropping the connection is how an unread body is thrown away.
    response.body.on("error", () => undefined);
    refuseFailure(response.statusCode, withoutSecrets(location));
    return await consume(response);
  } finally {
    await agent.destroy();
  }
}

function refuseFailure(status: number, url: string): void {
  if ([200, 206, 416].includes(status)) return;
  if ([404, 410].includes(status)) throw new NotFoundError(`${url} does not exist (HTTP ${status}).`);
  if (status >= 500 || [408, 429].includes(status)) throw new Error(`HTTP ${status}`);
  throw new UserError(`${url} was refused (HTTP ${status}). Check the URL and the login in it.`);
}

/** Tries again after a passing failure. Attempts after which `advanced` says yes are not counted. */
export async function withRetries<T>(
  url: string,
  { signal, progress }: ImageJobOptions,
  attempt: () => Promise<T>,
  advanced: () => boolean = () => false,
): Promise<T> {
  for (let failures = 0; ;) {
    try {
      return await attempt();
    } catch (cause) {
      signal?.throwIfAborted();
      if (cause instanceof UserError) throw cause;
      const { message, code } = cause as NodeJS.ErrnoException;
      const failure = `Downloading ${withoutSecrets(url)} failed: ${message || code}.`;
      failures = advanced() ? 0 : failures + 1;
      if (failures === ATTEMPTS) throw new UserError(`${failure} Run again to resume, or use a mirror.`, { cause });
      progress?.step(`${failure} Trying again`);
      await sleep(100 * failures ** 2, undefined, { signal });
    }
  }
}
