import { requestLimits, type RequestLimits } from "../http/limits";
import { UserError } from "../user-error";
import type { NetboxConnection } from "./options";

/** A checked {@link NetboxConnection}, with the environment and the defaults filled in. */
export interface Settings extends RequestLimits {
  /** With no trailing slash, and without `/api`. */
  readonly url: string;
  /** With names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** What no message may show, longest first. */
  readonly secrets: readonly string[];
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t -~]*$/;
const RESERVED_HEADERS: Readonly<Record<string, string>> = {
  authorization: "Give the token instead.",
  "x-netbox-branch": "Name the branch with --branch instead.",
};

export function resolveSettings(connection: NetboxConnection, branch?: string): Settings {
  const { env } = process;
  const url = baseUrl(connection.url ?? (env.NETBOX_URL || env.NETBOX_API));
  const token = bareToken(connection.token ?? env.NETBOX_TOKEN ?? "");
  const extra = extraHeaders(connection.headers ?? {});
  if (branch !== undefined && !/^[a-z0-9]{8}$/.test(branch)) {
    throw new UserError(`Branch "${branch}" is not a schema id. Use the eight characters on the branch's page.`);
  }
  return {
    url,
    headers: {
      accept: "application/json",
      "user-agent": "netbox-vsphere",
      ...extra,
      ...(token && { authorization: `${token.startsWith("nbt_") ? "Bearer" : "Token"} ${token}` }),
      ...(branch && { "x-netbox-branch": branch }),
    },
    // Hiding a very short value would only garble messages.
    secrets: [token, ...token.split("."), ...Object.values(extra)]
      .filter((secret) => secret.length >= 6)
      .sort((a, b) => b.length - a.length),
    ...requestLimits(connection, 1000),
  };
}

// These messages do not repeat the value: people put passwords in addresses, and swap the address and the token.
function baseUrl(given: string | undefined): string {
  const text = given?.trim();
  if (!text) throw new UserError("NetBox's address is not set. Set NETBOX_URL, or pass --url.");
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new UserError("NetBox's address is not a URL. Write it as https://netbox.example.org.");
  }
  const { origin, pathname, username, password, search } = new URL(text);
  if (username || password) throw new UserError("NetBox's address holds a login. Remove it, and set NETBOX_TOKEN.");
  if (search) throw new UserError("NetBox's address holds a query. Remove it, and select VMs with --filter.");
  return origin + pathname.replace(/(\/api)?\/*$/, "");
}

/** NetBox shows a new token as a whole header value, and people copy it so. */
function bareToken(given: string): string {
  const token = given.trim().replace(/^(authorization:\s*)?(token|bearer)\s+/i, "");
  if (!/^[!-~]*$/.test(token)) {
    throw new UserError("The NetBox token holds a space, a line break or a character outside ASCII. Copy it again.");
  }
  if (token.startsWith("nbt_") && !token.includes(".")) {
    throw new UserError("The NetBox token lacks its second half. Write it as nbt_<key>.<secret>.");
  }
  return token;
}

function extraHeaders(headers: Readonly<Record<string, string>>): Record<string, string> {
  const entries = Object.entries(headers).map(([name, value]): [string, string] => {
    if (!HEADER_NAME.test(name))
      throw new UserError(
        "A header's name holds a character that HTTP does not allow. Use letters, digits and hyphens.",
      );
    if (!HEADER_VALUE.test(value)) throw new UserError(`The value of header ${name} must be one line of ASCII.`);
    const remedy = RESERVED_HEADERS[name.toLowerCase()];
    if (remedy) throw new UserError(`Header ${name} cannot be set. ${remedy}`);
    return [name.toLowerCase(), value];
  });
  return Object.fromEntries(entries);
}
