import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext, type ConnectionOptions } from "node:tls";
import { UserError } from "../user-error";

/** Whom a client trusts, and who it says it is. */
export interface TlsChoices {
  /** The certificates of the authorities to trust. */
  readonly caFile?: string;
  readonly clientCertFile?: string;
  /** @default - it is in `clientCertFile` */
  readonly clientKeyFile?: string;
  /** Accepts any server certificate. */
  readonly insecure?: boolean;
}

export type TlsOptions = Pick<ConnectionOptions, "ca" | "cert" | "key" | "rejectUnauthorized">;

const PEM_BLOCK = /-----BEGIN [A-Z0-9 ]+-----[^]+?-----END [A-Z0-9 ]+-----/g;

/** Reads and tries the files now, since a bad one would otherwise show only as a failed handshake. */
export function tlsOptions({ caFile, clientCertFile, clientKeyFile, insecure }: TlsChoices): TlsOptions {
  if (clientKeyFile !== undefined && clientCertFile === undefined) {
    throw new UserError("A client key needs its certificate. Pass --client-cert too.");
  }
  return {
    ...(insecure && { rejectUnauthorized: false }),
    ...(caFile !== undefined && { ca: authorities(caFile) }),
    ...(clientCertFile !== undefined && identity(clientCertFile, clientKeyFile ?? clientCertFile)),
  };
}

function authorities(path: string): string[] {
  const bytes = read(path);
  const blocks = pemBlocks(bytes).filter((block) => block.startsWith("-----BEGIN CERTIFICATE"));
  try {
    // Windows exports a certificate as DER, which has no blocks.
    return (blocks.length > 0 ? blocks : [bytes]).map((certificate) => new X509Certificate(certificate).toString());
  } catch {
    throw new UserError(`${path} is not a certificate. Give the authority's certificate as PEM or DER.`);
  }
}

function identity(certFile: string, keyFile: string): TlsOptions {
  const [cert, key] = [certFile, keyFile].map((path) => pemBlocks(read(path)).join("\n"));
  const unusable = (reason: string): UserError =>
    new UserError(
      `The client certificate ${certFile} cannot be used with the key in ${keyFile} (${reason}). ` +
        "Both must be PEM and belong together, and the key must have no passphrase.",
    );
  if (!cert || !key) throw unusable("no PEM found");
  try {
    createSecureContext({ cert, key });
  } catch (error) {
    throw unusable((error as Error).message);
  }
  return { cert, key };
}

/** PEM is ASCII, so dropping the zero bytes is all that UTF-16 needs. */
function pemBlocks(bytes: Buffer): string[] {
  const text = bytes.toString("latin1").replaceAll("\0", "").replace(/\r\n?/g, "\n");
  return text.match(PEM_BLOCK) ?? [];
}

function read(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new UserError(`Cannot read ${path} (${(error as NodeJS.ErrnoException).code}). Check the path.`);
  }
}
