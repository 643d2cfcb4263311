import { administrators } from "../../templates/accounts";
import type { Guest } from "../../templates/guest";
import { isIpv6 } from "../../templates/links";
import { debianFamily } from "../../templates/linux/debian";
import { enterpriseFamily } from "../../templates/linux/enterprise";
import { listenAddresses } from "../../templates/sshd-config";
import { freebsdSync } from "../../templates/sync/freebsd/system";
import { linuxSync } from "../../templates/sync/linux/system";
import type { FirstBoot, SyncSystem } from "../../templates/sync/topic";
import type { InspectedVm } from "../fleet/inspection";
import { addressesOf } from "../guest/addresses";
import type { OsFamily } from "../guest/os-family";
import type { GuestRecord } from "../guest/records";
import { FirstBootPayload } from "./first-boot";
import type { Machine } from "./machine";
import type { RecordStore } from "./record-store";

const SYSTEMS: Readonly<Record<OsFamily, SyncSystem>> = {
  freebsd: freebsdSync,
  debian: linuxSync(debianFamily),
  enterprise: linuxSync(enterpriseFamily),
};

const BY_HAND = "Make changes by hand, and record them with `guest accept`.";

/** A VM of the app, with what the state and the records know of it. */
export interface ManagedVm {
  readonly vm: InspectedVm;
  /** Absent until it is built. */
  readonly machine?: Machine;
  readonly records: RecordStore;
}

/** Where sshd listens. */
export interface Endpoint {
  readonly address: string;
  readonly port: number;
}

/** A guest that ran this library's own bootstrap, and so can be reached and changed. */
export class RunningGuest {
  /** The guest, or why there is none to log in to. */
  static of({ vm, machine, records }: ManagedVm): RunningGuest | string {
    const { guest, family } = vm;
    if (!machine) return "It is not built yet.";
    if (vm.windows) return `It runs Windows. ${BY_HAND}`;
    if (!guest || machine.fingerprint === undefined) return `This library did not build it. ${BY_HAND}`;
    if (!family) return `Your own GuestOs set it up. ${BY_HAND}`;
    return new RunningGuest(vm, machine, records, guest, SYSTEMS[family]);
  }

  readonly built: FirstBootPayload;
  readonly firstBoot: FirstBoot;

  private constructor(
    readonly vm: InspectedVm,
    readonly machine: Machine,
    readonly records: RecordStore,
    /** As it would be built today. */
    readonly wanted: Guest,
    readonly system: SyncSystem,
  ) {
    this.built = FirstBootPayload.ofVm(machine.extraConfig);
    this.firstBoot = this.built.toFirstBoot(wanted.settings);
  }

  /** What it has now: as recorded, or else as built. */
  get record(): GuestRecord {
    const { name, uuid, fingerprint = "", addresses } = this.machine;
    const digests = fingerprint.match(/\w+=\w+/g)?.join(" ") ?? "";
    const asBuilt = { name, uuid, fingerprint: digests, addresses: [...addresses], sshPort: this.built.sshPort };
    return this.records.of(this.machine) ?? asBuilt;
  }

  /** Where it should answer once it is synced. Absent if a DHCP server decides, and NetBox does not know how. */
  get destination(): Endpoint | undefined {
    const { listenOn = [], addressFamily } = this.wanted.settings.sshd ?? {};
    const listening = listenOn.flatMap((entry) => listenAddresses(this.wanted, entry, addressFamily));
    const primary = this.vm.spec.primaryAddress ?? addressesOf(this.wanted)[0];
    const address = listening.length === 0 || listening.includes(primary ?? "") ? primary : listening[0];
    return address === undefined ? undefined : { address, port: this.wantedPort };
  }

  get wantedPort(): number {
    return this.wanted.settings.sshd?.port ?? 22;
  }

  /** Where it may answer now, the likeliest first. The last is for a change that was made but not recorded. */
  get endpoints(): Endpoint[] {
    const { address: recorded, addresses: has, sshPort: port = this.wantedPort } = this.record;
    const { destination } = this;
    const goal = destination?.address ?? "";
    const ofFamily = (addresses: readonly string[]): string[] =>
      addresses.filter((address) => isIpv6(address) === isIpv6(goal));
    const position = ofFamily(addressesOf(this.wanted)).indexOf(goal);
    // An address that is none of its static ones is a lease, or is translated.
    const stays = destination && (position < 0 || has.includes(goal));
    const likeliest = stays ? goal : (recorded ?? ofFamily(has)[position] ?? has[0]);
    const all = [
      ...[likeliest, this.machine.reported[0]].flatMap((address) => (address ? [{ address, port }] : [])),
      ...(destination ? [destination] : []),
    ];
    return [...new Map(all.map((each) => [`${each.address} ${each.port}`, each])).values()];
  }

  /** Today's users who become root without a password. */
  get administrators(): string[] {
    const able = administrators(this.wanted.settings).filter(
      ({ name, sudo = true }) => name === "root" || sudo === true,
    );
    return able.map(({ name }) => name);
  }

  /** Those of its first boot. */
  get formerAdministrators(): string[] {
    return this.firstBoot.grants.flatMap((grant) => /^sudo (\S+) .*NOPASSWD/.exec(grant)?.[1] ?? []);
  }
}
