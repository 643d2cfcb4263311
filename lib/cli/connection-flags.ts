import { InvalidArgumentError, type Command } from "commander";
import type { RequestLimits } from "../http/limits";
import type { TlsChoices } from "../http/tls";

/** What {@link addConnectionFlags} parses. */
export interface ConnectionFlags {
  readonly caFile?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
  readonly insecure?: boolean;
  readonly timeout?: number;
  readonly retries?: number;
  readonly concurrency?: number;
  readonly pageSize?: number;
}

/** The flags that are the same for NetBox and for vCenter. */
export function addConnectionFlags(command: Command, pageSizeHelp: string): Command {
  return command
    .option("--ca-file <file>", "trust these certificate authorities")
    .option("--client-cert <file>", "present this certificate")
    .option("--client-key <file>", "its key, if that is in another file")
    .option("--insecure", "accept any server certificate")
    .option("--timeout <seconds>", "the time for one request (default: 120)", number)
    .option("--retries <count>", "repeats after a passing problem (default: 4)", number)
    .option("--concurrency <count>", "requests at once (default: 4)", number)
    .option("--page-size <rows>", pageSizeHelp, number);
}

export function tlsFrom({ caFile, clientCert, clientKey, insecure }: ConnectionFlags): TlsChoices {
  return { caFile, clientCertFile: clientCert, clientKeyFile: clientKey, insecure };
}

export function limitsFrom({ timeout, retries, concurrency, pageSize }: ConnectionFlags): Partial<RequestLimits> {
  return { timeoutSeconds: timeout, retries, concurrency, pageSize };
}

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}
