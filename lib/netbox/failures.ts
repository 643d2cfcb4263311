import { failedAnswer, WANTS_CERTIFICATE, type Answer, type Failure } from "../http/failure";
import type { Settings } from "./settings";

export type Method = "GET" | "POST" | "PATCH" | "DELETE";

const ACTIONS: Readonly<Record<Method, string>> = { GET: "view", POST: "add", PATCH: "change", DELETE: "delete" };
const OBJECT_TYPES: Readonly<Record<string, string>> = {
  "virtual-machines": "Virtualization > Virtual Machine",
  interfaces: "Virtualization > Interface",
  "virtual-disks": "Virtualization > Virtual Disk",
  clusters: "Virtualization > Cluster",
  "ip-addresses": "IPAM > IP Address",
  prefixes: "IPAM > Prefix",
  "ip-ranges": "IPAM > IP Range",
  "mac-addresses": "DCIM > MAC Address",
};
/** The key of an nbt_ token, its secret, or both without the prefix. Older tokens are hexadecimal. */
const HALF_A_TOKEN = /^Token (?![\da-f]{40}$)(\w{12}|\w{40}|\w{12}\.\w{40})$/;
const LOGIN_REMEDY =
  "If single sign-on stands in front of NetBox, exempt /api/ from it, or pass its credentials with --header.";

/** Explains an answer that is not a success in JSON. `path` is below `/api/`. */
export function explainAnswer(answer: Answer, method: Method, path: string, settings: Settings): Failure {
  return failedAnswer(answer, describeAnswer(answer, method, path, settings));
}

function describeAnswer(answer: Answer, method: Method, path: string, settings: Settings): string {
  const { status, headers, text } = answer;
  const where = `${settings.url}/api/${path}`;
  const detail = detailOf(text);
  if (status >= 300 && status < 400) return describeRedirect(where, String(headers.location ?? ""));
  if (status === 407) return "The proxy wants a login. Put it in HTTPS_PROXY, or add NetBox to NO_PROXY.";
  if (status === 404 && path === "status/") {
    return `There is no NetBox API at ${settings.url} (HTTP 404). Check the address and its base path.`;
  }
  if (status === 401 || status === 403) {
    if (detail) return describeRefusal(detail, method, path, settings);
    return `Something in front of NetBox refused ${where} (HTTP ${status}). ${LOGIN_REMEDY}`;
  }
  if (status < 300) {
    if (/^\s*</.test(text)) return `${where} gave a web page, probably a login page, not JSON. ${LOGIN_REMEDY}`;
    return `${where} did not give JSON. Check that the address is NetBox's.`;
  }
  if (/no required ssl certificate/i.test(text)) return `${settings.url} ${WANTS_CERTIFICATE}`;
  if (status === 400 && /invalid branch/i.test(text)) {
    return `NetBox has no branch with the schema id ${String(settings.headers["x-netbox-branch"])}. Check --branch.`;
  }
  return `${where} answered HTTP ${status}${detail ? `: ${detail}` : "."}`;
}

function describeRedirect(where: string, location: string): string {
  const target = URL.canParse(location, where) ? new URL(location, where) : undefined;
  // A login redirect's query may hold a ticket.
  const shown = target ? target.origin + target.pathname : "an invalid address";
  if (!target?.pathname.includes("/api/")) return `${where} redirects to ${shown}, a login page. ${LOGIN_REMEDY}`;
  return `${where} redirects to ${shown}. The token follows no redirect: if that is NetBox, use its address.`;
}

function describeRefusal(detail: string, method: Method, path: string, { headers }: Settings): string {
  if (/expired/i.test(detail)) return "The NetBox token has expired. Make a new one.";
  if (/not provided/i.test(detail)) {
    return headers.authorization
      ? "NetBox saw no token. It may be older than 4.5, which brought nbt_ tokens, or a proxy drops the Authorization header."
      : "NetBox wants a token. Set NETBOX_TOKEN.";
  }
  if (!/permission/i.test(detail)) {
    const hint = HALF_A_TOKEN.test(String(headers.authorization))
      ? " It looks like half of one: from NetBox 4.5, write it as nbt_<key>.<secret>."
      : "";
    return `NetBox refused the token (${detail}). Check NETBOX_TOKEN.${hint}`;
  }
  const type = OBJECT_TYPES[path.endsWith("/available-ips/") ? "ip-addresses" : (path.split("/")[1] ?? "")] ?? path;
  const writable = method === "GET" ? "" : ', and use a token with "Write enabled"';
  return `The token lacks a permission. In NetBox, let its user ${ACTIONS[method]} "${type}"${writable}.`;
}

/** NetBox's own words: `{ detail }`, or complaints by field. */
function detailOf(text: string): string | undefined {
  try {
    const body = JSON.parse(text) as Record<string, unknown>;
    if (typeof body.detail === "string") return body.detail;
    const words = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
    return Object.entries(body)
      .map(([field, complaints]) => `${field}: ${[complaints].flat().map(words).join(" ")}`)
      .join("; ");
  } catch {
    return undefined;
  }
}
