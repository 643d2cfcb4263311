import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer as createProxy } from "node:http";
import { createServer } from "node:https";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { pullSnapshot } from "../../lib/netbox";
import { run } from "../../rig/run";
import { listen, StandIn } from "../support/netbox-stand-in";

let folder: string;
const at = (name: string) => join(folder, name);
const openssl = (args: string) => run("openssl", args.split(" "), { cwd: folder });

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "netbox-tls-"));
  const issue = (name: string, more = "") =>
    openssl(`req -x509 -newkey ed25519 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem${more}`);
  const signed = " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=";
  await issue("ca");
  await issue("server", `${signed}IP:127.0.0.1`);
  await issue("misnamed", `${signed}DNS:netbox.example.org`);
  await issue("client", `${signed}DNS:client.example.org`);
  await openssl("x509 -in ca.pem -outform DER -out ca.cer");
  await writeFile(at("ca-utf16.pem"), `\uFEFF${await readFile(at("ca.pem"), "utf8")}`, "utf16le");
  await writeFile(at("both.pem"), [await readFile(at("client.key")), await readFile(at("client.pem"))]);
});

afterAll(() => rm(folder, { recursive: true, force: true }));

async function serve(name = "server", requestCert = false) {
  const [cert, key, ca] = await Promise.all([`${name}.pem`, `${name}.key`, "ca.pem"].map((file) => readFile(at(file))));
  const netbox = await new StandIn().start(createServer({ cert, key, ca, requestCert }), "https");
  const pull = async (options = {}) =>
    (await pullSnapshot({ ...netbox.connection, retries: 0, ...options })).virtual_machines.length;
  return { netbox, pull };
}

test("an unknown authority is named, and the token is not sent", async () => {
  const { netbox, pull } = await serve();
  await expect(pull()).rejects.toThrow("from an unknown authority. Pass the authority's with --ca-file");
  expect(netbox.calls).toEqual([]);
  expect(await pull({ insecure: true })).toBe(5);
});

test.each(["ca.pem", "ca.cer", "ca-utf16.pem"])("a private authority is trusted from %s", async (file) => {
  expect(await (await serve()).pull({ caFile: at(file) })).toBe(5);
});

test("a certificate for another name is named", async () => {
  await expect((await serve("misnamed")).pull({ caFile: at("ca.pem") })).rejects.toThrow("for another name");
});

test("a client certificate is asked for, checked and presented", async () => {
  const { pull } = await serve("server", true);
  const [caFile, clientCertFile] = [at("ca.pem"), at("client.pem")];
  await expect(pull({ caFile })).rejects.toThrow("wants a client certificate");
  await expect(pull({ caFile, clientCertFile, clientKeyFile: at("ca.key") })).rejects.toThrow("belong together");
  expect(await pull({ caFile, clientCertFile, clientKeyFile: at("client.key") })).toBe(5);
  expect(await pull({ caFile, clientCertFile: at("both.pem") })).toBe(5);
});

test("HTTPS_PROXY tunnels all of that, and its refusal is named", async () => {
  const { netbox, pull } = await serve("server", true);
  const { host, port } = new URL(netbox.url);
  const tunnels = new Set<string>();
  const proxy = createProxy().on("connect", (request, socket) => {
    if (!request.headers["proxy-authorization"]) return socket.end("HTTP/1.1 407 Login\r\n\r\n");
    tunnels.add(request.url!);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    return pipeline(socket, connect(Number(port), "127.0.0.1"), socket, () => undefined);
  });
  const options = { caFile: at("ca.pem"), clientCertFile: at("both.pem") };
  const address = await listen(proxy);

  process.env.HTTPS_PROXY = `http://${address}`;
  await expect(pull(options)).rejects.toThrow(/proxy refused .* \(HTTP 407\)/);
  process.env.HTTPS_PROXY = `http://user:password@${address}`;
  expect([await pull(options), [...tunnels]]).toEqual([5, [host]]);
});
