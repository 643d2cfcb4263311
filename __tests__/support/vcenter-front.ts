import { once } from "node:events";
import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { createServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Agent } from "undici";
import { run } from "../../rig/run";
import type { Vcenter } from "../../rig/vcenter";

export interface Exchange {
  /** The SOAP method, or else the HTTP method and the path. */
  name: string;
  path: string;
  body: string;
  response: ServerResponse;
  /** Asks the simulator, perhaps something else than the client did. */
  forward(changed?: { path?: string; body?: string }): Promise<{ status: number; text: string }>;
}

type Intercept = (exchange: Exchange) => unknown;

/** Stands before the simulator as a reverse proxy would. `intercept` may answer in its place, with a text or by itself. */
export async function startFront(vcenter: Vcenter, folder: string) {
  const request = "req -x509 -newkey ed25519 -nodes -subj /CN=front -keyout front.key -out front.pem";
  await run("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], { cwd: folder });
  const caFile = join(folder, "front.pem");
  const agent = new Agent({ connect: { rejectUnauthorized: false } });
  const server = createServer({ cert: await readFile(caFile), key: await readFile(join(folder, "front.key")) });

  server.on("request", async (incoming, response) => {
    const [method, path, body] = [incoming.method!, incoming.url!, await text(incoming)];
    const headers = { ...incoming.headers, host: undefined, "content-length": undefined };
    const forward: Exchange["forward"] = async (changed) => {
      const origin = `https://${vcenter.env.VSPHERE_SERVER}`;
      const answer = await agent.request({ origin, method, path, headers, body, ...changed });
      if (answer.headers["set-cookie"]) response.setHeader("set-cookie", answer.headers["set-cookie"]);
      response.statusCode = answer.statusCode;
      return { status: answer.statusCode, text: await answer.body.text() };
    };
    const name = /Body><(\w+)/.exec(body)?.[1] ?? `${method} ${path}`;
    front.seen.push({ name, body });
    const own = await front.intercept({ name, path, body, response, forward });
    if (!response.headersSent) response.end(typeof own === "string" ? own : (await forward()).text);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const front = {
    caFile,
    env: { ...vcenter.env, VSPHERE_SERVER: address },
    seen: [] as { name: string; body: string }[],
    intercept: (() => undefined) as Intercept,
    count: (name: string) => front.seen.filter((exchange) => exchange.name === name).length,
    reset: () => Object.assign(front, { seen: [], intercept: () => undefined }),
    async stop() {
      server.close().closeAllConnections();
      await agent.destroy();
    },
  };
  return front;
}

/** A fault as vCenter words it, with its own prefixes. */
export function soapFault({ response }: Exchange, type: string, fields = "", words = "") {
  response.statusCode = 500;
  return `<?xml version="1.0" encoding="UTF-8"?>
<soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<soapenv:Body>
<soapenv:Fault><faultcode>ServerFaultCode</faultcode><faultstring>${words}</faultstring>
<detail><${type}Fault xmlns="urn:vim25" xsi:type="${type}">${fields}</${type}Fault></detail></soapenv:Fault>
</soapenv:Body>
</soapenv:Envelope>`;
}
