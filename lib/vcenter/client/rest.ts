import type { ZodType } from "zod";
import type { Answer } from "../../http/failure";
import { isFields } from "../../input/values";
import { wrongLogin } from "./soap";
import { cutShort, type Outcome, type Request, type Transport } from "./transport";

/** vCenter serves the same API in two spellings. */
interface Dialect {
  readonly login: string;
  readonly root: string;
  readonly idPrefix: string;
  readonly action: string;
  /** Each result comes as `{ value }`. */
  readonly wrapped: boolean;
}

/** The provider needs the older one, so it is asked for first. The newer came with 7.0.2, and is to outlast it. */
const DIALECTS: readonly Dialect[] = [
  {
    login: "/rest/com/vmware/cis/session",
    root: "/rest/com/vmware",
    idPrefix: "id:",
    action: "~action",
    wrapped: true,
  },
  { login: "/api/session", root: "/api", idPrefix: "", action: "action", wrapped: false },
];
const SESSION_HEADER = "vmware-api-session-id";

/** Reads what SOAP lacks: tags and content libraries. Paths are as below `/api`. */
export class RestClient {
  static async logIn(transport: Transport): Promise<RestClient> {
    const login = Buffer.from(`${transport.settings.user}:${transport.settings.password}`).toString("base64");
    transport.hide(login);
    // Without the second header, vCenter 7 and later keep the session in a cookie.
    const headers = { authorization: `Basic ${login}`, "vmware-use-header-authn": "true" };
    return transport.persist<RestClient>(async () => {
      for (const dialect of DIALECTS) {
        const path = dialect.login;
        const answer = await transport.logIn({ method: "POST", path, headers }, (given) => {
          const session = sessionIn(given, dialect);
          return session ? { method: "DELETE", path, headers: { [SESSION_HEADER]: session } } : undefined;
        });
        if (!("text" in answer)) return answer;
        const session = sessionIn(answer, dialect);
        if (session) return { body: new RestClient(transport, dialect, session) };
        if (answer.status === 401) return { message: wrongLogin(transport) };
        if (answer.status !== 404) return transport.unexpected(answer, path);
      }
      return { message: `${transport.url} has no API for tags. Let any proxy in front of it pass /rest and /api.` };
    });
  }

  private constructor(
    private readonly transport: Transport,
    private readonly dialect: Dialect,
    private readonly session: string,
  ) {
    transport.hide(session);
  }

  /** Every object of a collection. vCenter lists only their ids, so each takes a request. */
  async readAll<T>(path: string, expect: ZodType<T>, query = ""): Promise<T[]> {
    const ids = await this.send({ method: "GET", path: path + query }, idsIn, query !== "");
    const objects = (ids ?? []).map((id) => {
      const at = `${path}/${this.dialect.idPrefix}${encodeURIComponent(id).replaceAll("%3A", ":")}`;
      return this.send({ method: "GET", path: at }, (value) => expect.safeParse(value).data, true);
    });
    return (await Promise.all(objects)).filter((object) => object !== undefined);
  }

  /** Runs an action that changes nothing. */
  query<T>(path: string, action: string, input: object, expect: ZodType<T>): Promise<T | undefined> {
    const at = `${path}?${this.dialect.action}=${action}`;
    const request = { method: "POST", path: at, body: JSON.stringify(input) } as const;
    return this.send(request, (value) => expect.safeParse(value ?? []).data, false);
  }

  /** `mayBeGone` is for what was listed earlier, and can have been deleted since. */
  private send<T>(
    request: Omit<Request, "headers">,
    parse: (value: unknown) => T | undefined,
    mayBeGone: boolean,
  ): Promise<T | undefined> {
    const { transport } = this;
    const path = this.dialect.root + request.path;
    const headers = { [SESSION_HEADER]: this.session, "content-type": request.body && "application/json" };
    return transport.persist(async (): Promise<Outcome<T | undefined>> => {
      const answer = await transport.exchange({ ...request, path, headers });
      if (!("text" in answer)) return answer;
      if (answer.status === 404 && mayBeGone) return { body: undefined };
      if (answer.status === 403) {
        const remedy = 'In vCenter, give it the role "Read-only" as a global permission.';
        return { message: `The user ${transport.settings.user} may not read ${request.path}. ${remedy}` };
      }
      const result = resultIn(answer, this.dialect);
      if (!result && answer.status === 200 && /^\s*[[{]/.test(answer.text)) return cutShort(transport.url);
      const body = result && parse(result.value);
      if (body === undefined) return transport.unexpected(answer, path);
      transport.countObjects(1);
      return { body };
    });
  }
}

function idsIn(value: unknown): string[] | undefined {
  const ids = value ?? [];
  return Array.isArray(ids) && ids.every((id) => typeof id === "string") ? ids : undefined;
}

function sessionIn(answer: Answer, dialect: Dialect): string | undefined {
  const value = resultIn(answer, dialect)?.value;
  return typeof value === "string" && /^[!-~]+$/.test(value) ? value : undefined;
}

function resultIn({ status, text }: Answer, { wrapped }: Dialect): { readonly value: unknown } | undefined {
  if (status >= 300) return undefined;
  try {
    const json: unknown = JSON.parse(text);
    if (!wrapped) return { value: json };
    return isFields(json) ? { value: json.value } : undefined;
  } catch {
    return undefined;
  }
}
