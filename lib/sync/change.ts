import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Topic } from "../../templates/sync/topic";
import { CHANGE_SECONDS, startScript, verdictScript, type Transaction } from "../../templates/sync/transaction";
import type { Login } from "../ssh/ssh";
import { Answer, type Logins } from "./logins";
import type { GuestResult } from "./result";
import type { RunningGuest } from "./running-guest";

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 15_000;
const UNDO_SECONDS = 120;

/** A change that was kept gives the login that confirmed it. */
export type ChangeResult = { readonly login: Login } | Pick<GuestResult, "outcome" | "messages" | "log">;

/**
 * Has the guest make a change, and confirms it by a new login where the guest should now be.
 * The guest takes it back by itself otherwise, so nothing here has to succeed for it to be safe.
 */
export async function changeGuest(
  guest: RunningGuest,
  topics: readonly Topic[],
  { logins, login, confirmSeconds }: { logins: Logins; login: Login; confirmSeconds: number },
): Promise<ChangeResult> {
  const transaction: Transaction = { id: randomUUID(), topics, confirmSeconds };
  const started = await logins.as(login, startScript(guest.wanted, guest.system, transaction));
  // With no answer, the change may have cut the connection.
  if (started instanceof Answer && started.first("state") !== "running") return ending(started, "");

  const destination = guest.destination ?? { address: login.address, port: guest.wantedPort };
  const hasMoved = destination.address !== login.address || destination.port !== login.port;
  const { administrators } = guest;
  const users = administrators.includes(login.user) ? [login.user] : [...administrators, login.user];
  const deadline = Date.now() + (CHANGE_SECONDS + confirmSeconds + UNDO_SECONDS) * 1000;
  let [confirm, refusal, pause] = [false, "", FIRST_PAUSE_MS];

  while (Date.now() < deadline) {
    const there = await logins.at(
      destination,
      users,
      login.hostKeys,
      verdictScript(guest.wanted, transaction, confirm),
    );
    if (!(there instanceof Answer)) refusal = there.message;
    const answer =
      there instanceof Answer || !hasMoved
        ? there
        : await logins.as(login, verdictScript(guest.wanted, transaction, false));
    if (answer instanceof Answer) {
      const state = answer.first("state");
      if (state === "kept") return { login: answer.login };
      if (state !== "running" && state !== "waiting" && state !== "undoing") return ending(answer, refusal);
      // This login may have been let in just before the change ended. The next one cannot have been.
      if (state === "waiting" && !confirm) {
        confirm = true;
        pause = FIRST_PAUSE_MS;
      }
    }
    await sleep(pause);
    pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS, (confirmSeconds * 1000) / 6);
  }
  const message = `It no longer answers, though by now it should have undone the change. Look at its console. ${refusal}`;
  return { outcome: "failed", messages: [message], log: [] };
}

function ending(answer: Answer, refusal: string): ChangeResult {
  const log = answer.all("log");
  const result = (outcome: "undone" | "failed", ...messages: string[]): ChangeResult => ({
    outcome,
    messages: messages.filter(Boolean),
    log,
  });
  switch (answer.first("state")) {
    case "unconfirmed":
      return result("undone", "No new login confirmed the change in time, so the guest took it back.", refusal);
    case "failed":
      return result("undone", "A step failed, so the guest took the whole change back.");
    case "stuck":
      return result("failed", "The guest could not take all of the change back. Mend it by hand.");
    case "busy":
      return result("failed", "Another sync is under way, so nothing was changed. Try again when it has ended.");
    case "unsaved":
      return result(
        "failed",
        "What an undo needs could not be saved, so nothing was changed. Check that the guest's disk has room.",
      );
    default:
      return result("failed", "The change did not start, so nothing was changed. Try again.");
  }
}
