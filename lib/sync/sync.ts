import { trustCacheStep } from "../../templates/bootstrap/trust-cache";
import { noteGrantsStep } from "../../templates/sync/accounts";
import { surveyScript } from "../../templates/sync/survey";
import { lastingScript } from "../../templates/sync/transaction";
import { partsOf } from "../fingerprint-parts";
import { addressesOf } from "../guest/addresses";
import { HOST_KEY } from "../guest/records";
import type { Login } from "../ssh/ssh";
import { changeGuest } from "./change";
import { FirstBootPayload, firstBootDifferences } from "./first-boot";
import { Answer, type Logins } from "./logins";
import { resultOf, type GuestChange, type GuestResult } from "./result";
import type { RunningGuest } from "./running-guest";

/** Growing a large file system takes its time. */
const DISK_SECONDS = 3600;

export interface SyncOptions {
  readonly logins: Logins;
  /** Without it, nothing is written: not in a guest, and not in the records. */
  readonly write: boolean;
  readonly confirmSeconds: number;
}

/** Surveys a guest, makes the changes that can be undone as one, and only then touches its disks. */
export async function syncGuest(guest: RunningGuest, options: SyncOptions): Promise<GuestResult> {
  const { vm, wanted, system } = guest;
  const { logins, write } = options;
  const topics = system.topics(wanted, guest.firstBoot).flatMap((topic) => topic ?? []);
  const lasting = { "cloud-init": [trustCacheStep], disks: system.diskSteps(wanted) };

  const survey = await logins.find(guest, surveyScript(wanted, topics, lasting));
  if (!(survey instanceof Answer)) return resultOf(vm, "unreachable", { messages: [survey.message] });
  const changes = survey.all("change").map(changeOf);
  const obstacles = survey.all("obstacle").map((obstacle) => `It cannot be synced: ${obstacle}`);
  if (obstacles.length > 0) return resultOf(vm, "failed", { messages: obstacles });

  const unapplied = unappliedSettings(guest);
  const messages = [...survey.all("notice"), ...unappliedMessage(unapplied)];
  if (!write) {
    const faults = survey.all("fault");
    const outcome = faults.length > 0 ? "failed" : changes.length > 0 ? "differs" : "unchanged";
    return resultOf(vm, outcome, { changes, messages: [...faults, ...messages] });
  }

  const hostKeys = survey.all("host-key").filter((key) => HOST_KEY.test(key));
  let login: Login = { ...survey.login, hostKeys };
  const differing = topics.filter(({ name }) => changes.some(({ topic }) => topic === name));
  if (differing.length > 0) {
    // Should this run be cut short, the next one must know the guest at its new address.
    guest.records.put(vm.spec.id, { ...guest.record, hostKeys });
    if (guest.destination?.address !== login.address) guest.records.save();
    const result = await changeGuest(guest, differing, { ...options, login });
    if (!("login" in result)) return { ...resultOf(vm, result.outcome, { changes }), ...result };
    login = result.login;
  }
  const behind = unapplied.length > 0 ? ["settings"] : [];
  record(guest, hostKeys, [...behind, "disks"]);

  const steps = [noteGrantsStep(wanted), ...Object.values(lasting).flat()];
  const last = await logins.as(login, lastingScript(wanted, steps), DISK_SECONDS);
  if (!(last instanceof Answer) || last.first("state") !== "ok") {
    const reason = last instanceof Answer ? `These steps ${last.first("state")}` : last.message;
    const log = last instanceof Answer ? last.all("log") : [];
    return resultOf(vm, "failed", { changes, log, messages: [reason, "The other changes stay.", ...messages] });
  }
  record(guest, hostKeys, behind);
  return resultOf(vm, changes.length > 0 ? "synced" : "unchanged", { changes, messages });
}

function changeOf(line: string): GuestChange {
  const [topic = "", ...words] = line.split(" ");
  return { topic, text: words.join(" ") };
}

/** Records today's values, but for the parts of the fingerprint in which the guest is still `behind`. */
function record(guest: RunningGuest, hostKeys: string[], behind: readonly string[]): void {
  const { vm, wanted, record: before } = guest;
  const had = partsOf(before.fingerprint);
  const parts = [...partsOf(vm.fingerprint)].flatMap(([part, digest]) => {
    const has = behind.includes(part) ? had.get(part) : digest;
    return has === undefined ? [] : [`${part}=${has}`];
  });
  const now = {
    name: vm.spec.name,
    address: guest.destination?.address,
    addresses: addressesOf(wanted),
    sshPort: guest.wantedPort,
    hostKeys,
  };
  guest.records.put(vm.spec.id, { ...before, ...now, fingerprint: parts.join(" ") });
}

/** The settings that have changed, and that only a first boot applies. */
function unappliedSettings({ vm, wanted, record, built }: RunningGuest): string[] {
  const isSame = partsOf(record.fingerprint).get("settings") === partsOf(vm.fingerprint).get("settings");
  if (isSame || !vm.payload) return [];
  const wants = FirstBootPayload.of(vm.payload).digests();
  return firstBootDifferences(record.firstBoot ?? built.digests(), wants, wanted.settings);
}

function unappliedMessage(settings: readonly string[]): string[] {
  if (settings.length === 0) return [];
  return [
    `Only a first boot applies these changed settings: ${settings.join(", ")}. ` +
      "Make the change by hand, and record it with `guest accept`.",
  ];
}
