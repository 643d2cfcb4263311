import { readFileSync } from "node:fs";
import * as tls from "node:tls";

/** Where Debian, Red Hat, SUSE, FreeBSD and Alpine keep the authorities that they trust. */
const BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/usr/local/etc/ssl/cert.pem",
  "/etc/ssl/cert.pem",
];

/** The authorities that Node.js trusts, and those that a Go program such as the provider does. */
export function systemAuthorities(env: NodeJS.ProcessEnv): string[] {
  // The stores of macOS and Windows can be read from Node 22.15 on.
  const { getCACertificates } = tls as { getCACertificates?: (store: "system") => string[] };
  const bundle = (env.SSL_CERT_FILE ? [env.SSL_CERT_FILE] : BUNDLES).map(textOf).find(Boolean);
  const files = [bundle, textOf(env.NODE_EXTRA_CA_CERTS)].filter((text) => text !== undefined);
  return [...tls.rootCertificates, ...(getCACertificates?.("system") ?? []), ...files];
}

function textOf(path: string | undefined): string | undefined {
  try {
    return path ? readFileSync(path, "latin1") : undefined;
  } catch {
    return undefined;
  }
}
