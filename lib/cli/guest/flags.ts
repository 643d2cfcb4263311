import { InvalidArgumentError, type Command } from "commander";
import { Ssh } from "../../ssh/ssh";
import { Logins } from "../../sync/logins";
import { collect } from "../netbox-flags";

const JOBS = 10;

export interface GuestFlags {
  readonly project?: string;
  readonly state?: readonly string[];
  readonly tofu: string;
  readonly json?: boolean;
}

export interface SshFlags extends GuestFlags {
  readonly user?: string;
  readonly sshConfig?: string;
  readonly acceptNew?: boolean;
  readonly jobs: number;
}

/** Adds the argument and the flags that say which guests are meant. */
export function addGuestFlags(command: Command, whichByDefault: string): Command {
  return command
    .argument("[vms...]", `ids in NetBox, or names in NetBox or vCenter (default: ${whichByDefault})`)
    .option("--project <dir>", "the folder with cdktf.json (default: the nearest, from here up)")
    .option("--state <file>", "what `tofu show -json` printed, in place of asking OpenTofu; may be repeated", collect)
    .option("--tofu <program>", "the OpenTofu to run", "tofu")
    .option("--json", "print the result as JSON");
}

export function addSshFlags(command: Command): Command {
  return addGuestFlags(command, "all")
    .option("--user <name>", "whom to log in as (default: ssh's own choice, then the guest's administrators)")
    .option("--ssh-config <file>", "a configuration for ssh, in place of your own")
    .option("--accept-new", "trust a host whose key is not known yet, and add it to known_hosts")
    .option("--jobs <count>", "guests at once", atLeast(1), JOBS);
}

export function loginsFrom({ sshConfig, acceptNew, user }: SshFlags): Logins {
  return new Logins(new Ssh({ configFile: sshConfig, acceptNew }), user);
}

export function atLeast(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,6}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}
