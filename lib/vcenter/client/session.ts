import { setMaxListeners } from "node:events";
import { dispatcherFor } from "../../http/dispatcher";
import type { Answer } from "../../http/failure";
import { resolveSettings, type VcenterConnection } from "../connection";
import { referenceOf, SoapClient, type Reference } from "./soap";
import { Transport } from "./transport";
import { xml, type XmlElement } from "./xml";

/** A login to vCenter's main API. */
export interface Session {
  readonly transport: Transport;
  readonly soap: SoapClient;
  readonly about: { readonly uuid: string; readonly version: string; readonly isVcenter: boolean };
  /** One of the objects that a session starts from, such as `rootFolder`. */
  service(name: string): Reference;
}

/** Every release answers to this one, and then says which is its own. */
const FIRST_ENDPOINT = { path: "/sdk", namespace: "vim25", version: "6.5" };
const SERVICE_INSTANCE = { type: "ServiceInstance", id: "ServiceInstance" };

/** Lends `work` a session, and logs out however it ends. */
export async function withSession<T>(
  connection: VcenterConnection,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const settings = resolveSettings(connection);
  const dispatcher = await dispatcherFor(settings.tls);
  const ended = new AbortController();
  const signal = AbortSignal.any([ended.signal, ...(connection.signal ? [connection.signal] : [])]);
  setMaxListeners(0, signal);
  const transport = new Transport(settings, dispatcher, signal, connection);
  try {
    return await work(await logIn(transport));
  } catch (error) {
    connection.signal?.throwIfAborted();
    throw error;
  } finally {
    ended.abort();
    await transport.logOut();
    await dispatcher.destroy();
  }
}

async function logIn(transport: Transport): Promise<Session> {
  const first = new SoapClient(transport, FIRST_ENDPOINT);
  const [content] = await first.call({ method: "RetrieveServiceContent", on: SERVICE_INSTANCE });
  const service = (name: string): Reference => {
    const element = content?.at(name);
    if (!element) throw transport.error(`${transport.url} has no ${name}. Check that it is a vCenter.`);
    return referenceOf(element);
  };
  const endpoint = { ...FIRST_ENDPOINT, version: content?.textAt("about.apiVersion") ?? FIRST_ENDPOINT.version };
  const anonymous = new SoapClient(transport, endpoint);
  const clientAfter = (answer: Answer): SoapClient =>
    new SoapClient(transport, { ...endpoint, cookie: cookieIn(answer) });

  const { user, password } = transport.settings;
  const args = xml`<userName>${user}</userName><password>${password}</password>`;
  const login = { method: "Login", on: service("sessionManager"), args };
  transport.hide(xml`${password}`.markup);
  const soap = await transport.persist(async () => {
    const answer = await transport.logIn(anonymous.request(login), (given) =>
      given.status === 200 && cookieIn(given)
        ? clientAfter(given).request({ method: "Logout", on: login.on })
        : undefined,
    );
    if (!("text" in answer)) return answer;
    const outcome = anonymous.read(answer, login);
    return "body" in outcome ? { body: clientAfter(answer) } : outcome;
  });
  transport.hide(soap.endpoint.cookie?.replace(/^.*?=|"/g, "") ?? "");
  return { transport, soap, service, about: aboutIn(content) };
}

function cookieIn({ headers }: Answer): string | undefined {
  const cookies = [headers["set-cookie"] ?? []].flat();
  return cookies.find((cookie) => cookie.startsWith("vmware_soap_session="))?.split(";")[0];
}

function aboutIn(content: XmlElement | undefined): Session["about"] {
  return {
    uuid: content?.textAt("about.instanceUuid") ?? "",
    version: content?.textAt("about.version") ?? "",
    isVcenter: content?.textAt("about.apiType") !== "HostAgent",
  };
}
