import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import type { Dispatcher } from "undici";
import type { ZodType } from "zod";
import { dispatcherFor } from "../http/dispatcher";
import { explainError, withoutSecrets, type Answer, type Failure } from "../http/failure";
import { withRetries } from "../http/retry";
import { tlsOptions } from "../http/tls";
import { explainAnswer, type Method } from "./failures";
import { NetboxError } from "./netbox-error";
import type { PullOptions } from "./options";
import { resolveSettings, type Settings } from "./settings";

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
/** Lends `work` a client. Requests that are still under way when it ends are dropped. */
export async function withClient<T>(options: PullOptions, work: (client: Client) => Promise<T>): Promise<T> {
  const settings = resolveSettings(options, options.branch);
  const dispatcher = await dispatcherFor(tlsOptions(options));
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
    const policy = { retries: this.settings.retries, signal: this.signal, error: this.error.bind(this) };
    // A request keeps its slot while it pauses, so that a struggling server gets less work.
    return this.limit(() =>
      withRetries(policy, async () => {
        const outcome = await this.attempt(request);
        // A POST that failed in any other way may have been carried out.
        const repeatable = "body" in outcome || request.method !== "POST" || outcome.status === 429;
        return repeatable ? outcome : { ...outcome, passing: false };
      }),
    );
  }

  /** Adds to the progress that the user sees. */
  countObjects(count: number): void {
    this.objects += count;
    this.onProgress?.({ requests: this.requests, objects: this.objects });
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
      if (!timeout.aborted) return explainError(error as Error, url);
      const message = `${url}/api/${path} took over ${timeoutSeconds} seconds. Raise --timeout, or lower --page-size.`;
      return { message, passing: true };
    }
  }

  private error({ message, status }: Failure, more: string): NetboxError {
    return new NetboxError(withoutSecrets(message, this.settings.secrets) + more, status);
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
