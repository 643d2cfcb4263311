import { createServer, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { pullSnapshot } from "../../lib/netbox";
import { UserError } from "../../lib/user-error";
import { listen, reply, StandIn, V1_TOKEN, V2_TOKEN } from "../support/netbox-stand-in";

jest.mock("node:timers/promises", () => ({ setTimeout: jest.fn(() => Promise.resolve()) }));
const pauses = () => jest.mocked(sleep).mock.calls.map(([milliseconds]) => milliseconds! / 1000);

let netbox: StandIn;
beforeEach(async () => {
  jest.mocked(sleep).mockClear();
  netbox = await new StandIn().start();
});

const pull = (options = {}) => pullSnapshot({ ...netbox.connection, ...options });
const pulledVms = async (options = {}) => (await pull(options)).virtual_machines.length;

/** The message of a pull that must fail as a user's mistake, and without giving a token away. */
async function failure(options = {}) {
  const error = await pull(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  for (const secret of [V1_TOKEN, V2_TOKEN.split(".")[1], "hunter2"]) expect(inspect(error)).not.toContain(secret);
  return error.message;
}

describe("settings", () => {
  test.each(["NETBOX_URL", "NETBOX_API"])("%s and NETBOX_TOKEN are enough", async (name) => {
    Object.assign(process.env, { NETBOX_URL: "", [name]: netbox.url, NETBOX_TOKEN: V1_TOKEN });
    expect((await pullSnapshot()).netbox.url).toBe(netbox.url);
  });

  test.each([
    [V1_TOKEN, `Token ${V1_TOKEN}`],
    [`Token ${V1_TOKEN}\r\n`, `Token ${V1_TOKEN}`],
    [V2_TOKEN, `Bearer ${V2_TOKEN}`],
    [`Authorization: Bearer ${V2_TOKEN}`, `Bearer ${V2_TOKEN}`],
  ])("token %j is sent as %j", async (token, header) => {
    await pull({ token });
    expect(new Set(netbox.calls.map(({ headers }) => headers.authorization))).toEqual(new Set([header]));
  });

  test.each(["", "/", "/api", "/api/"])("a base path followed by %j is understood", async (end) => {
    netbox = await Object.assign(new StandIn(), { basePath: "/tools/netbox" }).start();
    expect((await pull({ url: netbox.url + end })).netbox.url).toBe(netbox.url);
  });

  test("extra headers and the branch go with every request, and only the branch is recorded", async () => {
    netbox.plugins = { netbox_branching: "1.1.2" };
    const snapshot = await pull({ headers: { "X-Access": "hunter2" }, branch: "td5smq0f" });
    for (const { headers } of netbox.calls) {
      expect(headers).toMatchObject({ "x-access": "hunter2", "x-netbox-branch": "td5smq0f" });
    }
    expect(snapshot.netbox.branch).toBe("td5smq0f");
    expect(JSON.stringify(snapshot)).not.toMatch(new RegExp(`hunter2|${V1_TOKEN}`));
  });

  test.each([
    [{ url: undefined }, "Set NETBOX_URL"],
    [{ url: V1_TOKEN }, "not a URL"],
    [{ url: "http://admin:hunter2@127.0.0.1" }, "holds a login"],
    [{ url: "http://127.0.0.1/?cluster=a" }, "holds a query"],
    [{ token: `${V1_TOKEN}\nsecond line` }, "Copy it again"],
    [{ token: "nbt_Key456789012" }, "lacks its second half"],
    [{ headers: { Authorization: "hunter2" } }, "Give the token instead"],
    [{ headers: { "X-A": "hunter2\r\n" } }, "one line of ASCII"],
    [{ headers: { "X-A hunter2": "" } }, "header's name"],
    [{ branch: "My branch" }, "not a schema id"],
    [{ pageSize: 0 }, "page size must be a whole number, 1 or more"],
    [{ retries: NaN }, "retries must be a whole number"],
    [{ timeoutSeconds: -1 }, "time-out must be above 0"],
    [{ caFile: "no-such.pem" }, "Cannot read no-such.pem"],
    [{ caFile: __filename }, "is not a certificate"],
    [{ clientCertFile: __filename }, "must be PEM"],
    [{ clientKeyFile: __filename }, "needs its certificate"],
  ])("%j is refused before any request", async (options, message) => {
    expect(await failure(options)).toContain(message);
    expect(netbox.calls).toEqual([]);
  });
});

describe("proxies", () => {
  let proxied: string[];
  beforeEach(async () => {
    proxied = [];
    const proxy = createServer((incoming, response) => {
      proxied.push(incoming.url!);
      request(incoming.url!, { headers: incoming.headers }, (answer) => {
        answer.pipe(response.writeHead(answer.statusCode!));
      }).end();
    });
    process.env.HTTP_PROXY = `http://${await listen(proxy)}`;
  });

  test("HTTP_PROXY carries every request", async () => {
    expect(await pulledVms()).toBe(5);
    expect(proxied).toHaveLength(netbox.calls.length);
  });

  test("NO_PROXY goes round it", async () => {
    process.env.NO_PROXY = "127.0.0.1";
    expect([await pulledVms(), proxied]).toEqual([5, []]);
  });

  test("one that is no URL is named, and its password is not", async () => {
    process.env.HTTP_PROXY = "user hunter2";
    expect(await failure()).toContain("HTTP_PROXY is not a URL");
  });
});

describe("refusals name their cause, and are not repeated", () => {
  test.each([
    [200, "<!DOCTYPE html><title>Log in</title>", {}, "probably a login page"],
    [302, "", { location: "/login/?next=/api/&ticket=hunter2" }, "/login/, a login page"],
    [401, "<h1>Unauthorized</h1>", {}, "Something in front of NetBox"],
    [403, { detail: "Token expired" }, {}, "token has expired"],
    [403, { detail: `Unknown token ${V1_TOKEN}` }, {}, "refused the token (Unknown token ***)"],
    [403, { detail: "Source IP 192.0.2.9 is not permitted to authenticate using this token." }, {}, "Source IP"],
    [400, "<h1>No required SSL certificate was sent</h1>", {}, "wants a client certificate"],
    [400, "Invalid branch identifier", {}, "no branch with the schema id"],
    [404, "<h1>Not found</h1>", {}, "Check the address and its base path"],
    [200, "ok", {}, "did not give JSON"],
    [200, { version: 1 }, {}, "JSON that is not NetBox's (at netbox-version)"],
  ])("%i %j", async (status, body, headers, message) => {
    netbox.intercept = (_, response) => reply(response, status, body, headers);
    expect(await failure()).toContain(message);
    expect(netbox.calls).toHaveLength(1);
  });

  test("a missing permission", async () => {
    const detail = "You do not have permission to perform this action.";
    netbox.intercept = ({ list }, response) => list === "virtual-disks" && reply(response, 403, { detail });
    expect(await failure()).toContain('view "Virtualization > Virtual Disk"');
  });

  test("no token", async () => {
    expect(await failure({ token: undefined })).toBe("NetBox wants a token. Set NETBOX_TOKEN.");
  });

  test("a branch without the plugin", async () => {
    expect(await failure({ branch: "td5smq0f" })).toContain("lacks the netbox-branching plugin");
  });

  test("TLS on a plain port", async () => {
    expect(await failure({ url: netbox.url.replace("http:", "https:") })).toContain("does not speak TLS");
  });
});

describe("another host never sees the token", () => {
  test("through a redirect", async () => {
    const other = await new StandIn().start();
    netbox.intercept = (_, response) => reply(response, 307, "", { location: `${other.url}/api/status/` });
    expect(await failure()).toContain(`redirects to ${other.url}/api/status/`);
    expect(other.calls).toEqual([]);
  });

  test("through a next link", async () => {
    const other = await new StandIn().start();
    const page = { count: 5, next: `${other.url}/api/status/`, results: [netbox.row("virtual-machines", 1)] };
    netbox.intercept = (_, response) => netbox.calls.length === 2 && reply(response, 200, page);
    expect([await pulledVms(), other.calls]).toEqual([5, []]);
  });
});

describe("passing faults", () => {
  test.each([
    ["a 502", (response) => reply(response, 502, "<h1>Bad gateway</h1>")],
    ["a dropped connection", (response) => response.destroy()],
    ["half a body", (response) => response.writeHead(200).write('{"count"', () => response.destroy())],
  ])("%s is tried again", async (_, fault) => {
    netbox.intercept = (_, response) => netbox.calls.length === 2 && (fault(response), true);
    expect([await pulledVms(), pauses().length]).toEqual([5, 1]);
  });

  test("pauses double, and then it gives up", async () => {
    netbox.intercept = (_, response) => reply(response, 503, "");
    expect(await failure()).toContain("answered HTTP 503. Gave up after 5 attempts.");
    expect(pauses().map((seconds) => Math.floor(Math.log2(seconds)))).toEqual([-1, 0, 1, 2]);
  });

  test.each(["120", "Mon, 21 Dec 2026 12:02:00 GMT"])("Retry-After: %s is honoured", async (value) => {
    const now = jest.spyOn(Date, "now").mockReturnValue(Date.parse("2026-12-21T12:00:00Z"));
    netbox.intercept = (_, response) => netbox.calls.length === 1 && reply(response, 429, "", { "retry-after": value });
    await pull().finally(() => now.mockRestore());
    expect(pauses()).toEqual([120]);
  });

  test("a wait of an hour is left to the user", async () => {
    netbox.intercept = (_, response) => reply(response, 503, "", { "retry-after": "3600" });
    expect([await failure(), pauses()]).toEqual([expect.stringContaining("asks to wait 3600 seconds"), []]);
  });

  test("a server that never answers times out", async () => {
    netbox.intercept = () => true;
    expect(await failure({ timeoutSeconds: 0.02, retries: 1 })).toMatch(/took over 0.02 seconds.*2 attempts/);
  });
});

test.each([1, 2])("no more than %i requests are under way at once", async (concurrency) => {
  let [open, most] = [0, 0];
  netbox.intercept = async () => {
    most = Math.max(most, ++open);
    await new Promise((resolve) => setTimeout(resolve, 10));
    open--;
  };
  await pull({ concurrency });
  expect(most).toBeLessThanOrEqual(concurrency);
});

test("an abort ends the pull with its reason", async () => {
  const controller = new AbortController();
  netbox.intercept = ({ list }) => list === "interfaces" && (controller.abort(new Error("Enough")), true);
  await expect(pull({ signal: controller.signal })).rejects.toThrow("Enough");
});
