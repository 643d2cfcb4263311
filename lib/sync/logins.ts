import type { Shell } from "../../templates/shell";
import { REPORT_MARK } from "../../templates/sync/session";
import { redactSecrets } from "../guest/redact";
import type { Login, Refusal, Ssh } from "../ssh/ssh";
import type { Endpoint, RunningGuest } from "./running-guest";

/** Each login that is refused counts against us, with sshd's own penalties and with fail2ban. */
const MOST_USERS = 3;
const SCRIPT_SECONDS = 300;

/** What a script reported, having run to its end. */
export class Answer {
  private readonly reports: readonly (readonly [kind: string, text: string])[];

  constructor(
    readonly login: Login,
    stdout: string,
  ) {
    const lines = stdout.matchAll(new RegExp(`^${REPORT_MARK} (\\S+) ?(.*)$`, "gm"));
    this.reports = [...lines].map(([, kind = "", text = ""]) => [kind, redactSecrets(text)]);
  }

  all(kind: string): string[] {
    return this.reports.filter(([each]) => each === kind).map(([, text]) => text);
  }

  first(kind: string): string | undefined {
    return this.all(kind)[0];
  }
}

/** Why no script ran to its end. `broken` is a login that came to nothing, and `stranger` one on another machine. */
export interface NoAnswer {
  readonly cause: Refusal | "broken" | "stranger";
  readonly message: string;
}

/** Logs in to guests, as the user who was named or else as one of their administrators. */
export class Logins {
  constructor(
    private readonly ssh: Ssh,
    private readonly user?: string,
  ) {}

  /** Tries each place where the guest may be. The failure that it gives is that of the likeliest. */
  async find(guest: RunningGuest, script: Shell): Promise<Answer | NoAnswer> {
    const failures: NoAnswer[] = [];
    const candidates = [...guest.administrators, ...guest.formerAdministrators];
    for (const endpoint of guest.endpoints) {
      const result = await this.at(endpoint, candidates, guest.record.hostKeys ?? [], script);
      if (result instanceof Answer) return result;
      failures.push(result);
    }
    const message = "No address of it is known. Give it a primary address in NetBox, or refresh the state.";
    return failures.find(({ cause }) => cause !== "unreachable") ?? failures[0] ?? { cause: "unreachable", message };
  }

  /** Tries one place, as each of the candidates until one gets in. */
  async at(
    endpoint: Endpoint,
    candidates: readonly string[],
    hostKeys: readonly string[],
    script: Shell,
  ): Promise<Answer | NoAnswer> {
    let failure: NoAnswer | undefined;
    for (const user of await this.usersAt(endpoint, candidates)) {
      const result = await this.as({ ...endpoint, user, hostKeys }, script);
      if (result instanceof Answer || (result.cause !== "denied" && result.cause !== "broken")) return result;
      failure ??= result;
    }
    return failure ?? { cause: "denied", message: "None of its users has sudo without a password. Give --user." };
  }

  async as(login: Login, script: Shell, seconds = SCRIPT_SECONDS): Promise<Answer | NoAnswer> {
    const { stdout, stderr, refusal } = await this.ssh.runAsRoot(login, `${script.toString()}\n`, seconds);
    const answer = new Answer(login, stdout);
    if (answer.first("end") !== undefined) return answer;
    const cause = answer.first("stranger") === undefined ? (refusal ?? "broken") : "stranger";
    return { cause, message: explain(cause, login, redactSecrets(stderr.trim().split(/\r?\n/).at(-1) ?? "")) };
  }

  private async usersAt({ address }: Endpoint, candidates: readonly string[]): Promise<string[]> {
    if (this.user !== undefined) return [this.user];
    const { name, isStated } = await this.ssh.userAt(address);
    const own = isStated || candidates.includes(name) ? [name] : [];
    return [...new Set([...own, ...candidates])].slice(0, MOST_USERS);
  }
}

function explain(cause: NoAnswer["cause"], { address, user }: Login, lastLine: string): string {
  switch (cause) {
    case "unreachable":
      return `${address} cannot be reached: ${lastLine}`;
    case "denied":
      return `${address} refuses the login of ${user}. Add the key to your agent, or give --user.`;
    case "unknown-host-key":
      return `The host key of ${address} is not known. Add it to known_hosts, or trust it with --accept-new.`;
    case "changed-host-key":
      return `${address} has another host key than the known one. If the VM was rebuilt: ssh-keygen -R ${address}`;
    case "stranger":
      return `Another machine answers at ${address}, and was left alone.`;
    case "broken":
      return `${user} logged in at ${address}, but could not work as root: ${lastLine}`;
  }
}
