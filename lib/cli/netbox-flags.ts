import { InvalidArgumentError, Option, type Command } from "commander";
import type { NetboxConnection } from "../netbox/options";
import { UserError } from "../user-error";
import { readText } from "./input-file";

/** What {@link addNetboxFlags} parses. */
export interface NetboxFlags {
  readonly url?: string;
  readonly token?: string;
  readonly tokenFile?: string;
  readonly header?: readonly string[];
  readonly caFile?: string;
  readonly clientCert?: string;
  readonly clientKey?: string;
  readonly insecure?: boolean;
  readonly timeout?: number;
  readonly retries?: number;
  readonly concurrency?: number;
  readonly pageSize?: number;
}

/** The flags of every command that talks to NetBox. */
export function addNetboxFlags(command: Command): Command {
  return command
    .optionsGroup("Reaching NetBox:")
    .option("--url <url>", "its address, with any base path (default: $NETBOX_URL, else $NETBOX_API)")
    .option("--token <token>", "an API token, which other users can see in `ps` (default: $NETBOX_TOKEN)")
    .addOption(new Option("--token-file <file>", "read the token from a file").conflicts("token"))
    .option("--header <name: value>", "send a header with every request; may be repeated", collect)
    .option("--ca-file <file>", "trust these certificate authorities")
    .option("--client-cert <file>", "present this certificate")
    .option("--client-key <file>", "its key, if that is in another file")
    .option("--insecure", "accept any server certificate")
    .option("--timeout <seconds>", "the time for one request (default: 120)", number)
    .option("--retries <count>", "repeats after a passing problem (default: 4)", number)
    .option("--concurrency <count>", "requests at once (default: 4)", number)
    .option("--page-size <rows>", "rows in one request (default: 1000)", number);
}

export function connectionFrom(flags: NetboxFlags): NetboxConnection {
  const { url, caFile, insecure, retries, concurrency, pageSize } = flags;
  return {
    url,
    token: flags.tokenFile === undefined ? flags.token : readText(flags.tokenFile),
    headers: Object.fromEntries((flags.header ?? []).map(header)),
    caFile,
    clientCertFile: flags.clientCert,
    clientKeyFile: flags.clientKey,
    insecure,
    timeoutSeconds: flags.timeout,
    retries,
    concurrency,
    pageSize,
  };
}

export function collect(value: string, earlier: readonly string[] | false | undefined): string[] {
  return [...(earlier || []), value];
}

// Not a parser of commander's, whose error would repeat the value.
function header(line: string): [string, string] {
  const colon = line.indexOf(":");
  if (colon < 1) throw new UserError('A header lacks its colon. Write it as --header "Name: value".');
  return [line.slice(0, colon).trim(), line.slice(colon + 1).trim()];
}

function number(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}
