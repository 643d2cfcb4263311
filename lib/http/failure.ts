export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly text: string;
}

/** What went wrong with one attempt, in words that name the cause and the remedy. */
export interface Failure {
  readonly message: string;
  readonly status?: number;
  /** Another attempt may succeed. */
  readonly passing?: boolean;
  readonly retryAfterSeconds?: number;
}

const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];

/** An answer that is of no use, for the reason that `message` gives. */
export function failedAnswer(answer: Answer, message: string): Failure {
  const { status } = answer;
  return { message, status, passing: PASSING_STATUSES.includes(status), retryAfterSeconds: retryAfter(answer) };
}

function retryAfter({ headers }: Answer): number | undefined {
  const value = String(headers["retry-after"]);
  const seconds = /^\d+$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

export const WANTS_CERTIFICATE =
  "wants a client certificate that it trusts. Pass one with --client-cert and --client-key.";
const LASTING_PROBLEMS: readonly (readonly [RegExp, string])[] = [
  [/ALERT_(CERTIFICATE|BAD_CERTIFICATE|UNKNOWN_CA|HANDSHAKE_FAILURE)/, WANTS_CERTIFICATE],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "has a TLS certificate that is out of date. Renew it, or check the clock."],
  [/ALTNAME_INVALID/, "has a TLS certificate for another name. Use a name that the certificate lists."],
  [/CERT|SIGNATURE/, "has a TLS certificate from an unknown authority. Pass the authority's with --ca-file."],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/, "does not speak TLS. Check the port, and the address's scheme."],
  [/^ERR_(SSL|TLS)/, "failed the TLS handshake. Check the server's TLS settings."],
  [/ENOTFOUND/, "cannot be reached: its name, or the proxy's, is unknown. Check the address."],
];

/** Explains an attempt that got no whole answer. */
export function explainError(error: NodeJS.ErrnoException, url: string): Failure {
  const proxyStatus = /^Proxy (?:response|Authentication Required) \((\d+)\)/.exec(error.message)?.[1];
  if (proxyStatus) {
    const message = `The proxy refused to connect to ${url} (HTTP ${proxyStatus}). Check HTTPS_PROXY and NO_PROXY.`;
    return { message, passing: PASSING_STATUSES.includes(Number(proxyStatus)) };
  }
  const lasting = LASTING_PROBLEMS.find(([codes]) => codes.test(String(error.code)));
  if (lasting) return { message: `${url} ${lasting[1]} (${error.code})` };
  const reason = error.message || error.code;
  // With TLS 1.3, many servers turn a client certificate down by hanging up.
  const suspects = url.startsWith("https:") ? "any proxy, and whether it wants a client certificate" : "and any proxy";
  return { message: `The connection to ${url} failed (${reason}). Check the address, ${suspects}.`, passing: true };
}

/** A message on one line and without the secrets, since a server may quote the request in its answer. */
export function withoutSecrets(message: string, secrets: readonly string[]): string {
  const shown = secrets.reduce((text, secret) => text.replaceAll(secret, "***"), message);
  return shown.replace(/\p{Cc}+/gu, " ").slice(0, 1000);
}
