import type { Answer, Failure } from "../../http/failure";
import { cutShort, isWebPage, type Outcome, type Request, type Transport } from "./transport";
import { READ_ONLY_REMEDY } from "./vcenter-error";
import { parseXml, xml, type ElementTaker, type Xml, type XmlElement } from "./xml";

/** Names an object of vCenter's. */
export interface Reference {
  readonly type: string;
  readonly id: string;
}

/** One of vCenter's SOAP services, and the session in which it is called. */
export interface Endpoint {
  readonly path: string;
  readonly namespace: string;
  readonly version: string;
  readonly cookie?: string;
}

/** A method of an object, with its arguments in the order of the API's schema. */
export interface Call {
  readonly method: string;
  readonly on: Reference;
  readonly args?: Xml;
}

const PASSING_FAULTS = ["SystemError", "HostCommunication", "RequestCanceled", "Timedout", "DatabaseError"];

export function referenceOf({ type, text }: XmlElement): Reference {
  return { type, id: text };
}

/** Calls the methods of one endpoint. */
export class SoapClient {
  constructor(
    readonly transport: Transport,
    readonly endpoint: Endpoint,
  ) {}

  /** The values that the method returns. */
  call(call: Call): Promise<XmlElement[]> {
    return this.transport.persist(() => this.attempt(call));
  }

  async attempt(call: Call, take?: ElementTaker): Promise<Outcome<XmlElement[]>> {
    return this.read(await this.transport.exchange(this.request(call)), call, take);
  }

  request({ method, on, args = xml`` }: Call): Request {
    const { path, namespace, version, cookie } = this.endpoint;
    // Services other than the main one look for the session here.
    const session = cookie && namespace !== "vim25" ? cookie.replace(/^.*?=|"/g, "") : undefined;
    const header = session ? xml`<s:Header><vcSessionCookie>${session}</vcSessionCookie></s:Header>` : [];
    const { markup } = xml`<?xml version="1.0" encoding="UTF-8"?>
      <s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
        ${header}
        <s:Body><${method} xmlns="urn:${namespace}"><_this type="${on.type}">${on.id}</_this>${args}</${method}></s:Body>
      </s:Envelope>`;
    const headers = { "content-type": "text/xml; charset=utf-8", soapaction: `"urn:${namespace}/${version}"`, cookie };
    return { method: "POST", path, headers, body: markup };
  }

  read(answer: Answer | Failure, { method }: Call, take?: ElementTaker): Outcome<XmlElement[]> {
    if (!("text" in answer)) return answer;
    const { status, text } = answer;
    const root = parseXml(text, take);
    const fault = root?.at("Body.Fault");
    if (fault) return this.explainFault(fault.at("detail")?.children[0], fault.textAt("faultstring") ?? "", method);
    const response = root?.at(`Body.${method}Response`);
    if (response && status === 200) return { body: response.all("returnval") };
    const isCut = !root && status === 200 && /^\s*(<|$)/.test(text) && !isWebPage(text);
    return isCut ? cutShort(this.transport.url) : this.transport.unexpected(answer, this.endpoint.path);
  }

  /** `subject` is the method or the property that vCenter refused. */
  explainFault(fault: XmlElement | undefined, words: string, subject: string): Failure {
    const { url, settings } = this.transport;
    const kind = fault?.type || fault?.name.replace(/Fault$/, "") || "an error";
    switch (kind) {
      case "InvalidLogin":
        return { message: wrongLogin(this.transport) };
      case "NotAuthenticated":
        return { message: `${url} ended the session. Check that any proxy passes cookies on, and run this again.` };
      case "NoPermission": {
        const privilege = fault?.textAt("privilegeId") || fault?.textAt("missingPrivileges.privilegeIds");
        const object = fault?.textAt("object") || fault?.textAt("missingPrivileges.entity");
        const lack = `${privilege ? `the privilege ${privilege}` : "a privilege"}${object ? ` on ${object}` : ""}`;
        return { message: `The user ${settings.user} lacks ${lack}. ${READ_ONLY_REMEDY}` };
      }
      default: {
        const message = `${url} answered ${subject} with ${kind}${words && ` (${words})`}. See vCenter's log.`;
        return { message, passing: PASSING_FAULTS.includes(kind) };
      }
    }
  }
}

/** It is never tried again, which could lock the account. The user is not named, as it may be the password. */
export function wrongLogin({ url }: Transport): string {
  return (
    `${url} refused the login. Check VSPHERE_USER, which needs its domain, as in reader@vsphere.local, and ` +
    "VSPHERE_PASSWORD. The password may also have expired, or the account be locked."
  );
}
