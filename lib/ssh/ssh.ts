import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { UserError } from "../user-error";

const CONNECTION_FAILED = 255;
const CONNECT_SECONDS = 15;
const DEFAULT_PORT = 22;
/** Every login shell reads this alike. The script comes on standard input, so no process list or log shows it. */
const RUN_INPUT = `sh -c 'eval "$(cat)"'`;

const ALWAYS = [
  "BatchMode=yes",
  // A connection that is shared proves nothing about a new login.
  "ControlPath=none",
  "ClearAllForwardings=yes",
  "ForwardAgent=no",
  "RemoteCommand=none",
  "RequestTTY=no",
  "LogLevel=ERROR",
  // An address that the guest gives up leaves its connections hanging.
  "ServerAliveInterval=10",
  "ServerAliveCountMax=3",
];

export interface SshOptions {
  /** @default - the user's own configuration */
  readonly configFile?: string;
  /** Trusts a host that has no known key yet. A key that has changed is refused even so. @default false */
  readonly acceptNew?: boolean;
}

export interface Login {
  readonly address: string;
  readonly port: number;
  readonly user: string;
  /** `TYPE BASE64` of keys that are trusted for this login, besides those that ssh knows. */
  readonly hostKeys: readonly string[];
}

/** Why there was no login. */
export type Refusal = "unreachable" | "denied" | "unknown-host-key" | "changed-host-key";

export interface SshOutcome {
  readonly stdout: string;
  readonly stderr: string;
  readonly refusal?: Refusal;
}

/** The user's own ssh, with its agent, configuration and jump hosts. It asks no question, and checks every host key. */
export class Ssh {
  private readonly configurations = new Map<string, Promise<ReadonlyMap<string, string>>>();

  constructor(private readonly options: SshOptions = {}) {}

  /** Whom ssh would log in as, and whether its configuration says so or that is just the local name. */
  async userAt(address: string): Promise<{ readonly name: string; readonly isStated: boolean }> {
    const name = (await this.configurationOf(address)).get("user") ?? "";
    return { name, isStated: name !== localUser() };
  }

  /** Runs a script over a new connection, through sudo unless the user is root. */
  async runAsRoot({ address, port, user, hostKeys }: Login, script: string, seconds: number): Promise<SshOutcome> {
    const configured = await this.configurationOf(address);
    const acceptsNew = this.options.acceptNew === true || configured.get("stricthostkeychecking") === "accept-new";
    const folder = await mkdtemp(join(tmpdir(), "netbox-vsphere-"));
    try {
      const pinned = join(folder, "known_hosts");
      await writeFile(pinned, hostKeys.map((key) => `* ${key}\n`).join(""));
      const settings = [
        ...ALWAYS,
        `StrictHostKeyChecking=${acceptsNew && hostKeys.length === 0 ? "accept-new" : "yes"}`,
        `GlobalKnownHostsFile=${JSON.stringify(pinned)} ${configured.get("globalknownhostsfile") ?? ""}`,
        ...(configured.get("connecttimeout") === "none" ? [`ConnectTimeout=${CONNECT_SECONDS}`] : []),
        // The usual port is left to the configuration, which may know of a forwarded one.
        ...(port === DEFAULT_PORT ? [] : [`Port=${port}`]),
      ];
      const command = user === "root" ? RUN_INPUT : `sudo -n ${RUN_INPUT}`;
      const args = [...settings.flatMap((setting) => ["-o", setting]), "-l", user, "--", address, command];
      const { code, stdout, stderr } = await this.run(args, script, seconds);
      if (code === null) return { stdout, stderr: `No answer came in ${seconds} s.`, refusal: "unreachable" };
      return { stdout, stderr, refusal: code === CONNECTION_FAILED ? refusalIn(stderr) : undefined };
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  private configurationOf(address: string): Promise<ReadonlyMap<string, string>> {
    const known = this.configurations.get(address) ?? this.readConfiguration(address);
    this.configurations.set(address, known);
    return known;
  }

  private async readConfiguration(address: string): Promise<ReadonlyMap<string, string>> {
    const { code, stdout, stderr } = await this.run(["-G", "-T", "--", address], "", 60);
    if (code !== 0) throw new UserError(`ssh cannot read its configuration:\n${stderr.trim()}`);
    return new Map([...stdout.matchAll(/^(\S+) (.*?)\r?$/gm)].map(([, keyword = "", value = ""]) => [keyword, value]));
  }

  private async run(args: readonly string[], input: string, seconds: number): Promise<Exit> {
    const { configFile } = this.options;
    const child = spawn("ssh", [...(configFile === undefined ? [] : ["-F", configFile]), ...args]);
    const timer = setTimeout(() => child.kill(), seconds * 1000);
    // It may end without reading its input; its exit code tells the rest.
    child.stdin.on("error", () => undefined).end(input);
    try {
      const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
      return { code: child.killed ? null : child.exitCode, stdout, stderr };
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== "ENOENT") throw cause;
      throw new UserError("ssh is not on PATH. Install the OpenSSH client.", { cause });
    } finally {
      clearTimeout(timer);
    }
  }
}

interface Exit {
  /** Null where it ran out of time. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

function refusalIn(stderr: string): Refusal {
  if (/host identification has changed|host key for .* has changed/i.test(stderr)) return "changed-host-key";
  if (/host key verification failed/i.test(stderr)) return "unknown-host-key";
  return /permission denied \(|too many authentication failures/i.test(stderr) ? "denied" : "unreachable";
}

function localUser(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no account.
    return undefined;
  }
}
