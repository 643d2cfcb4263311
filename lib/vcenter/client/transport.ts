import pLimit from "p-limit";
import type { Dispatcher } from "undici";
import { explainError, failedAnswer, withoutSecrets, type Answer, type Failure } from "../../http/failure";
import { withRetries } from "../../http/retry";
import type { Settings, VcenterConnection } from "../connection";
import { VcenterError } from "./vcenter-error";

export interface Request {
  readonly method: "GET" | "POST" | "DELETE";
  readonly path: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body?: string;
}

/** What one attempt came to. */
export type Outcome<T> = { readonly body: T } | Failure;

const LOGOUT_SECONDS = 10;

/** Carries requests to one vCenter. It follows no redirect, so the login goes nowhere else. */
export class Transport {
  readonly url: string;
  private readonly limit: pLimit.Limit;
  private readonly secrets: string[] = [];
  private readonly logins: Promise<Request | undefined>[] = [];
  private requests = 0;
  private objects = 0;

  constructor(
    readonly settings: Settings,
    private readonly dispatcher: Dispatcher,
    private readonly signal: AbortSignal,
    private readonly listeners: Pick<VcenterConnection, "onProgress" | "onWarning">,
  ) {
    this.url = `https://${settings.server}`;
    this.limit = pLimit(settings.concurrency);
    this.hide(settings.password);
  }

  /** Runs `attempt` when there is room, and again after a passing failure. Only reads are sent, so any can be repeated. */
  async persist<T>(attempt: () => Promise<Outcome<T>>): Promise<T> {
    const error = ({ message }: Failure, more: string): Error => this.error(message + more);
    const policy = { retries: this.settings.retries, signal: this.signal, error };
    return (await this.limit(() => withRetries(policy, attempt))).body;
  }

  exchange(request: Request): Promise<Answer | Failure> {
    return this.send(request, this.signal, this.settings.timeoutSeconds);
  }

  /**
   * Sends a login, of whose answer `logoutFor` makes the request that ends its session. A login that is under way is
   * not dropped with the other requests, since vCenter would open a session that nobody can end.
   */
  async logIn(request: Request, logoutFor: (answer: Answer) => Request | undefined): Promise<Answer | Failure> {
    this.signal.throwIfAborted();
    const graceEnded = new AbortController();
    const startGrace = (): unknown => setTimeout(() => graceEnded.abort(), LOGOUT_SECONDS * 1000).unref();
    this.signal.addEventListener("abort", startGrace, { once: true });
    const sent = this.send(request, graceEnded.signal, this.settings.timeoutSeconds);
    this.logins.push(
      sent.then(
        (answer) => ("text" in answer ? logoutFor(answer) : undefined),
        () => undefined,
      ),
    );
    await this.logins.at(-1);
    return sent;
  }

  /** Ends every session, also after a failure or an interruption: vCenter allows only so many. */
  async logOut(): Promise<void> {
    const logouts = (await Promise.all(this.logins)).filter((request) => request !== undefined);
    const answers = await Promise.all(logouts.map((request) => this.send(request, undefined, LOGOUT_SECONDS)));
    if (answers.some((answer) => !("text" in answer) || answer.status > 500)) {
      this.warn(`Logging out of ${this.url} failed. vCenter ends the session when it has been idle for a while.`);
    }
  }

  /** Explains an answer that did not come from the API that was asked. */
  unexpected(answer: Answer, path: string): Failure {
    return failedAnswer(answer, describeAnswer(answer, this.url + path.replace(/\?.*/, "")));
  }

  /** Keeps a text out of every message. A very short one would only garble them. */
  hide(secret: string): void {
    if (secret.length >= 6) this.secrets.push(secret);
  }

  error(message: string): VcenterError {
    return new VcenterError(withoutSecrets(message, this.secrets));
  }

  warn(message: string): void {
    this.listeners.onWarning?.(withoutSecrets(message, this.secrets));
  }

  /** Adds to the progress that the user sees. */
  countObjects(count: number): void {
    this.objects += count;
    this.listeners.onProgress?.({ requests: this.requests, objects: this.objects });
  }

  private async send(request: Request, signal: AbortSignal | undefined, seconds: number): Promise<Answer | Failure> {
    const timeout = AbortSignal.timeout(Math.ceil(seconds * 1000));
    signal?.throwIfAborted();
    this.requests++;
    let answering = false;
    try {
      const response = await this.dispatcher.request({
        ...request,
        origin: this.url,
        headers: { "user-agent": "netbox-vsphere", ...request.headers },
        signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
      });
      answering = true;
      return { status: response.statusCode, headers: response.headers, text: await response.body.text() };
    } catch (error) {
      signal?.throwIfAborted();
      if (!timeout.aborted) return answering ? cutShort(this.url) : explainError(error as Error, this.url);
      const message = `${this.url} took over ${seconds} seconds to answer. Raise --timeout, or lower --page-size.`;
      return { message, passing: true };
    }
  }
}

export function cutShort(url: string): Failure {
  const message = `The answer of ${url} was cut short or damaged. Check any proxy on the way, or lower --page-size.`;
  return { message, passing: true };
}

export function isWebPage(text: string): boolean {
  return /<(!doctype html|html|head|body)\b/i.test(text.slice(0, 1000));
}

function describeAnswer({ status, text }: Answer, where: string): string {
  const remedy = "Check VSPHERE_SERVER, and whether vCenter belongs in NO_PROXY.";
  if (status === 407) return "The proxy wants a login. Put it in HTTPS_PROXY, or add vCenter to NO_PROXY.";
  if (status >= 300 && status < 400) return `${where} redirects, as vCenter's API never does. ${remedy}`;
  if (status >= 500) return `${where} answered HTTP ${status}. vCenter may be starting, or a proxy cannot reach it.`;
  if (isWebPage(text))
    return `${where} gave a web page (HTTP ${status}), probably a proxy's or a login page. ${remedy}`;
  return `${where} did not answer as vCenter does (HTTP ${status}). ${remedy}`;
}
