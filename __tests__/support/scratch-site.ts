import { join } from "node:path";
import pLimit from "p-limit";
import { parseInventory, type GuestDefaults } from "../../lib";
import { inspected } from "../../lib/fleet/inspection";
import { settleFleet } from "../../lib/fleet/settle";
import { guestinfo } from "../../lib/guest/guestinfo";
import { FINGERPRINT_KEY } from "../../lib/stack-names";
import { Logins } from "../../lib/sync/logins";
import { machinesIn } from "../../lib/sync/machine";
import { RecordStore } from "../../lib/sync/record-store";
import type { GuestResult } from "../../lib/sync/result";
import { RunningGuest } from "../../lib/sync/running-guest";
import { guestStatus } from "../../lib/sync/status";
import { syncAll } from "../../lib/sync/sync-all";
import { nic, vm } from "./fleet";
import { stateOf } from "./guest-project";
import type { ScratchSsh } from "./scratch-running-guest";

export const macOf = (number: number) => `00:50:56:00:00:0${number}`;

/** A key that passes for one, and that its name tells from others. */
export function keyOf(name: string) {
  const blob = Buffer.concat([Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"), Buffer.from(name.padStart(32))]);
  return `ssh-ed25519 ${blob.toString("base64")} ${name}`;
}

export function nicAt(number: number, address: string, more: object = {}) {
  return { [number]: nic(`vmx${number}`, undefined, { mac_address: macOf(number), ip: `${address}/24`, ...more }) };
}

/** A record whose one NIC has the MAC of its id. */
export function vmAt(id: number, address: string, fields: object = {}) {
  return vm(id, { interfaces: nicAt(id, address, { gateway: "192.0.2.1" }), ...fields });
}

/** What the `guest` commands work on, made in this process. */
export class ScratchSite {
  readonly file: string;
  private built: Record<string, Record<string, string>> = {};
  private today: ReturnType<typeof inspected>["vms"] = [];

  constructor(
    folder: string,
    readonly ssh: ScratchSsh,
  ) {
    this.file = join(folder, "guest-records.json");
  }

  set(records: object[], guest: GuestDefaults) {
    const settings = { inventory: parseInventory(records), guest };
    const settled = settleFleet(settings);
    expect(settled.problems).toEqual([]);
    this.today = inspected(settled, settings, ({ spec }) => ({ stack: "fleet", address: `vm-${spec.id}` })).vms;
    return this;
  }

  /** Gives each VM's `extra_config`, which is today's unless it is given. */
  build(given?: Record<string, Record<string, string>>) {
    const today = this.today.map((vm) => [
      vm.address,
      { ...guestinfo(vm.payload!), [FINGERPRINT_KEY]: vm.fingerprint },
    ]);
    return (this.built = given ?? Object.fromEntries(today));
  }

  load() {
    const [machines, records] = [machinesIn(stateOf(this.built), "state"), new RecordStore(this.file)];
    const vms = this.today.map((vm) => ({ vm, records, machine: machines.find(({ key }) => key === vm.address) }));
    return { vms, machines, records: [records], guests: vms.map((each) => RunningGuest.of(each) as RunningGuest) };
  }

  /** In the order of their ids. */
  async sync({ write = true, confirmSeconds = 2000 } = {}) {
    const site = this.load();
    const results: GuestResult[] = [];
    const options = { logins: new Logins(this.ssh), limit: pLimit(4), write, confirmSeconds };
    await syncAll(site.guests, site, { ...options, onResult: (result) => results.push(result) });
    site.records[0].save();
    return results.sort((a, b) => a.id - b.id);
  }

  status(deadline = 0) {
    return guestStatus(this.load().guests[0], { logins: new Logins(this.ssh), limit: pLimit(1), deadline });
  }
}
