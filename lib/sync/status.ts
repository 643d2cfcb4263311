import { setTimeout as sleep } from "node:timers/promises";
import type { Limit } from "p-limit";
import { statusScript } from "../../templates/sync/status";
import { Answer, type Logins, type NoAnswer } from "./logins";
import { resultOf, type GuestResult } from "./result";
import type { RunningGuest } from "./running-guest";

const FIRST_PAUSE_MS = 2000;
const LONGEST_PAUSE_MS = 20_000;

export interface StatusOptions {
  readonly logins: Logins;
  /** Bounds the logins at one time. A guest that is waited for holds no place between its turns. */
  readonly limit: Limit;
  /** Until when to ask again, in milliseconds since 1970. */
  readonly deadline: number;
}

/** How the guest's bootstrap went. It asks again, until the deadline, for as long as waiting can help. */
export async function guestStatus(guest: RunningGuest, options: StatusOptions): Promise<GuestResult> {
  const { logins, limit, deadline } = options;
  const script = statusScript(guest.wanted, guest.system);
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
    const answer = await limit(() => logins.find(guest, script));
    const result =
      answer instanceof Answer
        ? read(guest, answer)
        : resultOf(guest.vm, "unreachable", { messages: [answer.message] });
    const mayChange = answer instanceof Answer ? result.outcome === "running" : mayPass(answer);
    if (!mayChange || Date.now() + pause > deadline) return result;
    await sleep(pause);
  }
}

/** A new guest's sshd may be up before its users and sudo are. */
function mayPass({ cause }: NoAnswer): boolean {
  return cause === "unreachable" || cause === "denied" || cause === "broken";
}

function read({ vm }: RunningGuest, answer: Answer): GuestResult {
  const [, word, steps] = /^(ok|running|failed):? ?(.*)/.exec(answer.first("state") ?? "") ?? [];
  const hasBooted = answer.first("boot-finished") !== undefined;
  const running = (message: string): GuestResult => resultOf(vm, "running", { messages: [message] });
  const failed = (message: string): GuestResult =>
    resultOf(vm, "failed", { messages: [message], log: answer.all("log") });

  if (word === "failed") {
    const hint = steps?.includes("cloud-init:") ? ". Its modules log to /var/log/cloud-init.log." : "";
    return failed(`Failed steps: ${steps}${hint}`);
  }
  if (word === "running") return running(`It is at the step ${steps}.`);
  if (word === undefined) {
    return hasBooted
      ? failed("cloud-init ended without running the bootstrap. See /var/log/cloud-init.log.")
      : running("The bootstrap has not started.");
  }
  return answer.first("reboot-due") === undefined ? resultOf(vm, "ok") : running("It is about to reboot.");
}
