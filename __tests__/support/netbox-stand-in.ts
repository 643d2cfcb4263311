import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import ipaddr from "ipaddr.js";
import { before, recordedRows, type Rows } from "./netbox-rows";

export const V1_TOKEN = "0123456789abcdef0123456789abcdef01234567";
export const V2_TOKEN = "nbt_Key456789012.Secret78901234567890123456789012345678901";

export interface Call {
  method: string;
  /** The last part of the endpoint, such as `interfaces`. */
  list: string;
  id?: number;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: any;
}

const servers: Server[] = [];

beforeEach(() => {
  for (const name of Object.keys(process.env)) {
    if (/^(NETBOX_|(https?|no)_proxy$)/i.test(name)) Reflect.deleteProperty(process.env, name);
  }
});

afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** Has a server listen on loopback until the test ends, and gives its `host:port`. */
export async function listen(server: Server): Promise<string> {
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export function reply(response: ServerResponse, status: number, body: unknown, headers = {}): true {
  const type = typeof body === "string" ? "text/html" : "application/json";
  response.writeHead(status, { "content-type": type, ...headers });
  response.end(typeof body === "string" ? body : JSON.stringify(body));
  return true;
}

/** Answers as one version of NetBox does, with its habit of ignoring filters that it does not know. */
export class StandIn {
  readonly calls: Call[] = [];
  url = "";
  basePath = "";
  plugins = {};
  maxPageSize = 1000;
  /** Sees every call first, and says true where it has answered, or never will. */
  intercept: (call: Call, response: ServerResponse) => unknown = () => false;

  constructor(
    readonly version = "4.7.3",
    readonly rows: Rows = recordedRows(version),
  ) {}

  async start(server: Server = createServer(), scheme = "http"): Promise<this> {
    server.on("request", async (request, response) => {
      if (request.url!.length > 4080) return reply(response, 400, "<h1>Request Line is too large</h1>");
      const { pathname, searchParams } = new URL(request.url!, "http://127.0.0.1");
      const match = new RegExp(`^${this.basePath}/api/(?:\\w+/)??([a-z-]+)/(?:(\\d+)/)?$`).exec(pathname);
      if (!match) return reply(response, 404, "<h1>Not found</h1>");
      const body = JSON.parse((await text(request)) || "null");
      const id = Number(match[2]) || undefined;
      const call = { method: request.method!, list: match[1], id, query: searchParams, headers: request.headers, body };
      this.calls.push(call);
      return (await this.intercept(call, response)) === true || reply(response, ...this.answer(call));
    });
    this.url = `${scheme}://${await listen(server)}${this.basePath}`;
    return this;
  }

  get connection() {
    return { url: this.url, token: V1_TOKEN };
  }

  row(list: string, id: number) {
    return this.rows[list].find((row) => row.id === id);
  }

  private answer(call: Call): [number, unknown] {
    const accepted = [`Token ${V1_TOKEN}`, ...(before(this.version, "4.5") ? [] : [`Bearer ${V2_TOKEN}`])];
    const { authorization = "" } = call.headers;
    if (!accepted.includes(authorization)) {
      const seen = accepted.some((each) => each.split(" ")[0] === authorization.split(" ")[0]);
      return [403, { detail: seen ? "Invalid token" : "Authentication credentials were not provided." }];
    }
    if (call.list === "status") return [200, { "netbox-version": this.version, plugins: this.plugins }];
    if (call.method === "POST") return [201, this.createMac(call.body)];
    if (call.id === undefined) return this.page(call);
    const row = this.row(call.list, call.id);
    return row ? [200, call.method === "PATCH" ? patch(row, call.body) : row] : [404, { detail: "Not found." }];
  }

  private createMac({ mac_address, assigned_object_id }: any) {
    const mac = { id: this.calls.length, mac_address };
    this.row("interfaces", assigned_object_id).mac_addresses.push(mac);
    return mac;
  }

  private page({ list, query }: Call): [number, unknown] {
    const known = (tag: string) => Object.values(this.rows).some((rows) => rows.some((row) => hasTag(row, tag)));
    const tag = query.getAll("tag").find((each) => !known(each));
    const checksIds = list !== "ip-addresses";
    const gone = checksIds && query.getAll("virtual_machine_id").find((id) => !this.row("virtual-machines", +id));
    if (tag || gone) {
      const complaint = `Select a valid choice. ${tag ?? gone} is not one of the available choices.`;
      return [400, { [tag ? "tag" : "virtual_machine_id"]: [complaint] }];
    }

    let rows = this.rows[list].toSorted((a, b) => (query.get("ordering") === "id" ? a.id - b.id : b.id - a.id));
    for (const name of new Set(query.keys())) {
      const values = query.getAll(name);
      if (name in FILTERS) rows = rows.filter((row) => FILTERS[name](row, values));
    }
    const limit = Math.min(Number(query.get("limit") ?? 50), this.maxPageSize);
    const fields = before(this.version, "4.0") ? undefined : query.get("fields")?.split(",");
    const results = rows
      .slice(0, limit)
      .map((row) => (fields ? Object.fromEntries(fields.map((f) => [f, row[f]])) : row));
    return [200, { count: rows.length, next: rows.length > limit ? `${this.url}/wrong/` : null, results }];
  }
}

const hasTag = (row: any, slug: string) => row.tags?.some((tag: any) => tag.slug === slug);
const holds = (network: string, address: string) => {
  const [[host], range] = [ipaddr.parseCIDR(address), ipaddr.parseCIDR(network)];
  return host.kind() === range[0].kind() && host.match(range);
};

const FILTERS: Record<string, (row: any, values: string[]) => boolean> = {
  id: (row, values) => values.includes(`${row.id}`),
  id__gt: (row, [value]) => row.id > Number(value),
  status: (row, values) => values.includes(row.status.value),
  cluster: (row, values) => values.includes(row.cluster?.name),
  tag: (row, values) => values.every((slug) => hasTag(row, slug)),
  prefix: (row, values) => values.includes(row.prefix),
  parent: (row, values) => values.some((network) => holds(network, row.address)),
  virtual_machine_id: (row, values) => values.includes(`${(row.assigned_object ?? row).virtual_machine?.id}`),
};

function patch(row: any, { status, custom_fields, primary_mac_address, ...rest }: any) {
  if (status) row.status = { value: status };
  if (primary_mac_address)
    row.mac_address = row.mac_addresses.find((m: any) => m.id === primary_mac_address).mac_address;
  Object.assign(row.custom_fields, custom_fields);
  return Object.assign(row, rest);
}
