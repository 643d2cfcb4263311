import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { discoverVcenter } from "../../../lib/vcenter/discover";
import { refreshDiscovery, type RefreshOptions } from "../../../lib/vcenter/refresh";
import { startVcenter, type Vcenter } from "../../../rig/vcenter";
import { scratchFolders } from "../../support/scratch-folder";
import { soapFault, startFront, type Exchange } from "../../support/vcenter-front";

const REST_LOGIN = "POST /rest/com/vmware/cis/session";
const REST_LOGOUT = "DELETE /rest/com/vmware/cis/session";
const folder = scratchFolders()();
const file = join(folder, "discovery.json");

let vcenter: Vcenter;
let front: Awaited<ReturnType<typeof startFront>>;
let whole: string;
const refresh = (options: RefreshOptions = {}) => refreshDiscovery(file, { env: front.env, retries: 0, ...options });
const readsVms = ({ body }: Exchange) => body.includes("config.hardware");
const sessionsLeft = () =>
  front.count("Login") + front.count(REST_LOGIN) - front.count("Logout") - front.count(REST_LOGOUT);

/** Has vCenter fail to give a property of the first object in an answer. */
async function missing({ forward }: Exchange, type: string, fields = "") {
  const fault = `<missingSet><path>config.hardware</path><fault><fault xsi:type="${type}">${fields}</fault></fault></missingSet>`;
  return (await forward()).text.replace("</objects>", `${fault}$&`);
}

beforeAll(async () => {
  vcenter = await startVcenter();
  await vcenter.createVm({ name: "web01" });
  await vcenter.attachTag("web01", { category: "backup", name: "nightly" });
  front = await startFront(vcenter, folder);
  await refresh();
  whole = readFileSync(file, "utf8");
});

beforeEach(() => {
  front.reset();
  writeFileSync(file, whole);
});

afterAll(() => Promise.all([front.stop(), vcenter.stop()]));

const NO_READ = '<object type="Folder">group-d1</object><privilegeId>System.Read</privilegeId>';

test.each<[string, (exchange: Exchange) => unknown, string]>([
  ["a proxy's page", () => "<!DOCTYPE html><html><body>Sign in<br></body></html>", "gave a web page (HTTP 200)"],
  ["a redirect", ({ response }) => response.writeHead(302, { location: "/login" }).end(), "/sdk redirects"],
  ["another server", () => '{"netbox-version":"4.7.3"}', "did not answer as vCenter does"],
  ["a vCenter that is starting", ({ response }) => response.writeHead(503).end(), "answered HTTP 503"],
  ["a cut answer", async (call) => readsVms(call) && (await call.forward()).text.slice(0, -30), "was cut short"],
  [
    "a connection that drops",
    (call) => readsVms(call) && call.response.writeHead(200).write("<?xml", () => call.response.destroy()),
    "was cut short",
  ],
  ["cut JSON", ({ path }) => path.endsWith("/tagging/tag") && '{"value":["urn:', "was cut short"],
  [
    "a missing privilege",
    (call) => call.name === "CreateContainerView" && soapFault(call, "NoPermission", NO_READ),
    'simulated-user lacks the privilege System.Read on group-d1. In vCenter, give it the role "Read-only"',
  ],
  [
    "a privilege that is missing for one property",
    (call) => readsVms(call) && missing(call, "NoPermission", NO_READ),
    "lacks the privilege System.Read",
  ],
  ["a session that has ended", (call) => readsVms(call) && missing(call, "NotAuthenticated"), "ended the session"],
  [
    "a login that sees nothing",
    async ({ body, forward }) =>
      body.includes("<pathSet>view<") &&
      (await forward()).text.replace(/<ManagedObjectReference .*<\/ManagedObjectReference>/, ""),
    "sees no datacenter",
  ],
  [
    "libraries that may not be read",
    ({ path, response }) => path.endsWith("/content/library") && response.writeHead(403).end(),
    "may not read /content/library",
  ],
  [
    "a fault that quotes the password",
    (call) => readsVms(call) && soapFault(call, "InvalidRequest", "", "near simulated-password"),
    "answered RetrievePropertiesEx with InvalidRequest (near ***)",
  ],
])("%s is named, the sessions end, and the old file stays", async (_, intercept, message) => {
  front.intercept = intercept;
  await expect(refresh()).rejects.toThrow(message);
  expect(sessionsLeft()).toBe(0);
  expect(readFileSync(file, "utf8")).toBe(whole);
});

test("a wrong login is tried once", async () => {
  front.intercept = (call) => call.name === "Login" && soapFault(call, "InvalidLogin");
  await expect(refresh({ retries: 4 })).rejects.toThrow("refused the login. Check VSPHERE_USER");
  expect(front.count("Login")).toBe(1);
});

test("a password is sent as text, whatever is in it", async () => {
  await refresh({ password: '</password>&"\r' });
  expect(front.seen[1].body).toContain("<password>&#60;/password&#62;&#38;&#34;&#13;</password>");
});

test("the certificate is checked before the login is sent", async () => {
  const env = { ...front.env, VSPHERE_ALLOW_UNVERIFIED_SSL: "false" };
  await expect(refresh({ env })).rejects.toThrow("from an unknown authority. Pass the authority's with --ca-file");
  expect(front.seen).toEqual([]);
  for (const trust of [
    { caFile: front.caFile },
    { env: { ...env, SSL_CERT_FILE: front.caFile } },
    { insecure: true },
  ]) {
    expect((await refresh({ env, ...trust })).changes).toEqual([]);
  }
});

test("short pages are followed, and after a lost one the batch is read again", async () => {
  front.intercept = async ({ name, body, forward }) => {
    if (!name.includes("RetrievePropertiesEx")) return undefined;
    const { text } = await forward({ body: body.replace(/<maxObjects>\d+/, "<maxObjects>4") });
    return name.startsWith("Continue") && front.count(name) === 2 ? text.slice(0, 500) : text;
  };
  await refresh({ retries: 1 });
  expect(front.count("ContinueRetrievePropertiesEx")).toBeGreaterThan(10);
  expect(readFileSync(file, "utf8")).toBe(whole);
});

test("an interruption still logs out", async () => {
  const interruption = new AbortController();
  front.intercept = ({ name }) => name === REST_LOGIN && interruption.abort();
  await expect(refresh({ signal: interruption.signal })).rejects.toThrow("aborted");
  expect([front.count("Logout"), front.count(REST_LOGOUT)]).toEqual([1, 1]);
});

test("a VM of which a property fails is unreadable, and never half read", async () => {
  front.intercept = (call) => readsVms(call) && missing(call, "SystemError");
  const { unreadableVms, vms, templates } = await discoverVcenter({ env: front.env });
  expect(unreadableVms).toMatchObject([{ state: "unreadable" }]);
  expect(vms.length + templates.length).toBe(10);
});

test("a VM that is deleted during the discovery is left out", async () => {
  await vcenter.createVm({ name: "brief01", poweredOff: true });
  front.intercept = (call) => readsVms(call) && vcenter.destroy("brief01");
  expect((await refresh()).changes).toEqual([]);
});

test("storage policies that may not be read are left out, with a warning", async () => {
  const onWarning = jest.fn();
  front.intercept = (call) => call.name === "PbmQueryProfile" && soapFault(call, "NoPermission");
  expect((await refresh({ onWarning })).discovery.storagePolicies).toBeUndefined();
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/StorageProfile.View.* lacks a privilege/)]]);
});

test("a vCenter that has /api and no /rest gives the same file", async () => {
  front.intercept = async ({ path, response, forward }) => {
    if (path.startsWith("/rest")) return response.writeHead(404).end();
    if (!path.startsWith("/api")) return undefined;
    const older = path
      .replace("/api/session", "/api/cis/session")
      .replace("/api", "/rest/com/vmware")
      .replace("/urn:", "/id:urn:")
      .replace("?action", "?~action");
    return JSON.stringify(JSON.parse((await forward({ path: older })).text || "{}").value ?? []);
  };
  await refresh();
  expect(readFileSync(file, "utf8")).toBe(whole);
  expect(front.count("DELETE /api/session")).toBe(1);
});

test.each([
  ["another vCenter's file", () => whole.replace(/"uuid": ".{8}/, '"uuid": "00000000'), "is from another vCenter"],
  ["an inventory", () => '{"1": {"name": "web01"}}', "was not written by `netbox-vsphere discover`"],
])("%s is replaced only by force", async (_, content, message) => {
  writeFileSync(file, content());
  await expect(refresh()).rejects.toThrow(message);
  expect(readFileSync(file, "utf8")).toBe(content());
  await refresh({ force: true });
  expect(readFileSync(file, "utf8")).toBe(whole);
});
