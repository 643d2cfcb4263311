import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { Dispatcher } from "undici";
import type { ZodType } from "zod";
import { UserError } from "../user-error";
import { explainAnswer, explainError, type Answer, type Failure, type Method } from "./failures";
import { NetboxError } from "./netbox-error";
import type { PullOptions } from "./options";
import { resolveSettings, type Settings } from "./settings";
import { tlsOptions } from "./tls";

export type Query = Readonly<Record<string, readonly (string | number)[]>>;

export interface Request<T> {
  /** @default "GET" */
  readonly method?: Method;
  /** Below `/api/`. */
  readonly path: string;
  readonly query?: Query;
  readonly body?: object;
  /** Has NetBox refuse a change to an object that has changed since it gave this tag. */
  readonly ifMatch?: string;
  readonly expect: ZodType<T>;
}

export interface Response<T> {
  readonly body: T;
  readonly etag?: string;
}

const NO_CONTENT = 204;
const FIRST_PAUSE_SECONDS = 0.5;
const LONGEST_BACK_OFF_SECONDS = 30;
const LONGEST_PAUSE_SECONDS = 300;

/** Lends `work` a client. Requests that are still under way when it ends are dropped. */
export async function withClient<T>(options: PullOptions, work: (client: Client) => Promise<T>): Promise<T> {
  const settings = resolveSettings(options, options.branch);
  const dispatcher = await dispatcherFor(options);
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, ...(options.signal ? [options.signal] : [])]);
  setMaxListeners(0, signal);
  try {
    return await work(new Client(settings, dispatcher, signal, options.onProgress));
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    ended.abort();
    await dispatcher.destroy();
  }
}

async function dispatcherFor(options: PullOptions): Promise<Dispatcher> {
  const tls = tlsOptions(options);
  // Loaded late, since synthesis imports this file and never needs it.
  const { EnvHttpProxyAgent } = await import("undici");
  const unlimited = { headersTimeout: 0, bodyTimeout: 0 };
  try {
    return new EnvHttpProxyAgent({ ...unlimited, connect: tls, requestTls: tls, proxyTunnel: false });
  } catch {
    throw new UserError("HTTPS_PROXY or HTTP_PROXY is not a URL. Write it as http://proxy.example.org:3128.");
  }
}

/** Talks to one NetBox. It builds every address itself and follows no redirect, so the token goes nowhere else. */
export class Client {
  private readonly limit: pLimit.Limit;
  private requests = 0;
  private objects = 0;

  constructor(
    readonly settings: Settings,
    private readonly dispatcher: Dispatcher,
    private readonly signal: AbortSignal,
    private readonly onProgress: PullOptions["onProgress"],
  ) {
    this.limit = pLimit(settings.concurrency);
  }

  send<T>(request: Request<T>): Promise<Response<T>> {
    // A request keeps its slot while it pauses, so that a struggling server gets less work.
    return this.limit(async () => {
      for (let failures = 0; ; failures++) {
        const outcome = await this.attempt(request);
        if ("body" in outcome) return outcome;
        await sleep(1000 * this.pauseAfter(outcome, failures, request.method), undefined, { signal: this.signal });
      }
    });
  }

  /** Adds to the progress that the user sees. */
  countObjects(count: number): void {
    this.objects += count;
    this.onProgress?.({ requests: this.requests, objects: this.objects });
  }

  /** The seconds to wait before the next attempt. Throws where there is to be none. */
  private pauseAfter(failure: Failure, earlierFailures: number, method?: Method): number {
    // A POST that failed in any other way may have been carried out.
    const repeatable = failure.passing && (method !== "POST" || failure.status === 429);
    if (!repeatable) throw this.error(failure);
    if (earlierFailures === this.settings.retries) {
      throw this.error(failure, earlierFailures > 0 ? ` Gave up after ${earlierFailures + 1} attempts.` : "");
    }
    const asked = failure.retryAfterSeconds ?? 0;
    if (asked > LONGEST_PAUSE_SECONDS) throw this.error(failure, ` It asks to wait ${Math.ceil(asked)} seconds.`);
    const backOff = Math.min(FIRST_PAUSE_SECONDS * 2 ** earlierFailures, LONGEST_BACK_OFF_SECONDS);
    return Math.max(asked, backOff * (1 + Math.random() / 2));
  }

  private async attempt<T>(request: Request<T>): Promise<Response<T> | Failure> {
    const { method = "GET", path, expect } = request;
    const answer = await this.exchange(request);
    if (!("text" in answer)) return answer;
    const json = answer.status === NO_CONTENT ? null : answer.status < 300 ? parseJson(answer.text) : undefined;
    if (json === undefined) return explainAnswer(answer, method, path, this.settings);

    const parsed = expect.safeParse(json);
    if (parsed.success) return { body: parsed.data, etag: answer.headers.etag?.toString() };
    const at = parsed.error.issues[0]?.path.join(".") || "the top";
    return {
      message: `${this.settings.url}/api/${path} gave JSON that is not NetBox's (at ${at}). Check the address.`,
    };
  }

  private async exchange(request: Request<unknown>): Promise<Answer | Failure> {
    const { method = "GET", path, query = {}, body, ifMatch } = request;
    const { url, headers, timeoutSeconds } = this.settings;
    const target = new URL(`${url}/api/${path}`);
    target.search = queryString(query);
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    this.signal.throwIfAborted();
    this.requests++;
    try {
      const response = await this.dispatcher.request({
        method,
        origin: target.origin,
        path: target.pathname + target.search,
        headers: { ...headers, ...(body && { "content-type": "application/json" }), "if-match": ifMatch },
        body: body && JSON.stringify(body),
        signal: AbortSignal.any([this.signal, timeout]),
      });
      return { status: response.statusCode, headers: response.headers, text: await response.body.text() };
    } catch (error) {
      this.signal.throwIfAborted();
      if (!timeout.aborted) return explainError(error as Error, this.settings);
      const message = `${url}/api/${path} took over ${timeoutSeconds} seconds. Raise --timeout, or lower --page-size.`;
      return { message, passing: true };
    }
  }

  /** A server may quote the request in its answer. */
  private error({ message, status }: Failure, more = ""): NetboxError {
    const shown = this.settings.secrets.reduce((text, secret) => text.replaceAll(secret, "***"), message);
    return new NetboxError(shown.replace(/\p{Cc}+/gu, " ").slice(0, 1000) + more, status);
  }
}

export function queryString(query: Query): string {
  const pairs = Object.entries(query).flatMap(([name, values]) => values.map((v): [string, string] => [name, `${v}`]));
  return new URLSearchParams(pairs).toString();
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
