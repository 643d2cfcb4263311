// What the simulated vCenter reads back, and what it can be asked to make.

export interface VcenterVm {
  readonly name: string;
  readonly moid: string;
  readonly uuid: string;
  readonly template: boolean;
  readonly datacenter: string;
  /** Below the datacenter's VM folder; empty at the top. */
  readonly folder: string;
  /** The host's own name where it stands alone. */
  readonly cluster: string;
  readonly host: string;
  /** Below the cluster's root pool; empty in the root pool. */
  readonly pool: string;
  readonly datastore: string;
  readonly storagePolicyId: string;
  readonly power: "poweredOn" | "poweredOff" | "suspended";
  readonly guestId: string;
  readonly annotation: string;
  readonly cpus: number;
  readonly coresPerSocket: number;
  readonly memoryMib: number;
  readonly cpuHotAdd: boolean;
  readonly memoryHotAdd: boolean;
  readonly cpuReservationMhz: number;
  readonly memoryReservationMib: number;
  readonly firmware: string;
  readonly secureBoot: boolean;
  readonly tpm: boolean;
  readonly hasSnapshot: boolean;
  /** Whether it writes a `vmware.log`. */
  readonly logging: boolean;
  readonly scsiTypes: readonly string[];
  /** In unit order. */
  readonly disks: readonly VcenterDisk[];
  /** In unit order. */
  readonly nics: readonly VcenterNic[];
  readonly cdroms: readonly { readonly iso?: string }[];
  readonly extraConfig: Readonly<Record<string, string>>;
  readonly tags: readonly { readonly category: string; readonly name: string }[];
  readonly customAttributes: Readonly<Record<string, string>>;
  readonly history: {
    /** How often it was shut down or powered off: each reboot by the provider counts one. */
    readonly shutdowns: number;
    readonly reconfigurations: number;
    readonly clonedFrom: string;
    readonly linkedClone: boolean;
  };
}

export interface VcenterDisk {
  readonly label: string;
  /** As the provider's `unit_number`. */
  readonly unit: number;
  readonly sizeGib: number;
  /** Random, so a disk that is made again has a new one. */
  readonly uuid: string;
  /** `[datastore] folder/name.vmdk` */
  readonly file: string;
  readonly datastore: string;
  readonly thin: boolean;
  readonly storagePolicyId: string;
}

export interface VcenterNic {
  readonly network: string;
  /** Absent on a standard port group. */
  readonly switch?: string;
  readonly mac: string;
  readonly staticMac: boolean;
  readonly adapterType: string;
}

export interface AntiAffinityRule {
  readonly cluster: string;
  readonly name: string;
  /** Names, sorted. */
  readonly vms: readonly string[];
  readonly enabled: boolean;
  readonly mandatory: boolean;
}

export interface ScsiController {
  /** @default "pvscsi" */
  readonly type?: "pvscsi" | "lsilogic" | "lsilogic-sas";
  /** Physical bus sharing, as in a failover cluster. */
  readonly shared?: boolean;
}

export interface Hardware {
  /** @default "freebsd14_64Guest" */
  readonly guestId?: string;
  /** @default "bios" */
  readonly firmware?: "bios" | "efi";
  readonly secureBoot?: boolean;
  /** @default "pvscsi" */
  readonly scsiType?: "pvscsi" | "lsilogic" | "lsilogic-sas";
  /** On buses 1 to 3. Their disks have the units from 15, 30 and 45. */
  readonly moreControllers?: readonly ScsiController[];
  /** Brings EFI firmware with it. */
  readonly tpm?: boolean;
  /** Takes its vApp properties from an ISO alone, as Ubuntu's own OVA does. */
  readonly vappIso?: boolean;
  /** @default 1 */
  readonly cpus?: number;
  /** @default 1 */
  readonly coresPerSocket?: number;
  /** @default 1024 */
  readonly memoryMib?: number;
  readonly hotAdd?: boolean;
  /** @default - one thin disk of 10 GiB. Labels are `Hard disk N` unless given, units count from 0 */
  readonly disks?: readonly { sizeGib: number; label?: string; unit?: number; thick?: boolean; datastore?: string }[];
  /** @default - none. A MAC counts as assigned by vCenter, whether given or not */
  readonly nics?: readonly { network: string; mac?: string; adapterType?: string }[];
  readonly cdrom?: boolean;
  readonly snapshot?: boolean;
  readonly annotation?: string;
  readonly extraConfig?: Readonly<Record<string, string>>;
}

export interface NewVm extends Hardware {
  readonly name: string;
  /** @default "dc-01" */
  readonly datacenter?: string;
  /** A cluster or a standalone host. @default "testcluster12" */
  readonly cluster?: string;
  /** One level, made if missing. */
  readonly folder?: string;
  /** @default "my-datastore" */
  readonly datastore?: string;
  readonly poweredOff?: boolean;
  readonly template?: boolean;
}
