import type { Dispatcher } from "undici";
import { UserError } from "../user-error";
import type { TlsOptions } from "./tls";

/** Connections that honour `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`, and leave time-outs to each request. */
export async function dispatcherFor(tls: TlsOptions): Promise<Dispatcher> {
  // Loaded late, since synthesis imports the clients and never needs it.
  const { EnvHttpProxyAgent } = await import("undici");
  const unlimited = { headersTimeout: 0, bodyTimeout: 0 };
  try {
    return new EnvHttpProxyAgent({ ...unlimited, connect: tls, requestTls: tls, proxyTunnel: false });
  } catch {
    throw new UserError("HTTPS_PROXY or HTTP_PROXY is not a URL. Write it as http://proxy.example.org:3128.");
  }
}
