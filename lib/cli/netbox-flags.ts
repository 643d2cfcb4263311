import { Option, type Command } from "commander";
import type { NetboxConnection } from "../netbox/options";
import { UserError } from "../user-error";
import { addConnectionFlags, limitsFrom, tlsFrom, type ConnectionFlags } from "./connection-flags";
import { readText } from "./input-file";

/** What {@link addNetboxFlags} parses. */
export interface NetboxFlags extends ConnectionFlags {
  readonly url?: string;
  readonly token?: string;
  readonly tokenFile?: string;
  readonly header?: readonly string[];
}

/** The flags of every command that talks to NetBox. */
export function addNetboxFlags(command: Command): Command {
  command
    .optionsGroup("Reaching NetBox:")
    .option("--url <url>", "its address, with any base path (default: $NETBOX_URL, else $NETBOX_API)")
    .option("--token <token>", "an API token, which other users can see in `ps` (default: $NETBOX_TOKEN)")
    .addOption(new Option("--token-file <file>", "read the token from a file").conflicts("token"))
    .option("--header <name: value>", "send a header with every request; may be repeated", collect);
  return addConnectionFlags(command, "rows in one request (default: 1000)");
}

export function connectionFrom(flags: NetboxFlags): NetboxConnection {
  return {
    url: flags.url,
    token: flags.tokenFile === undefined ? flags.token : readText(flags.tokenFile),
    headers: Object.fromEntries((flags.header ?? []).map(header)),
    ...tlsFrom(flags),
    ...limitsFrom(flags),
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
