import type { Route } from "../../../templates/host";
import type { AddressRecord, DiskRecord, InterfaceRecord, VmRecord } from "../records";
import type { Hardware } from "../vm-spec";

/**
 * Where a site keeps what NetBox has no field for. Each function returns `undefined` for "none", and what it throws
 * becomes a problem of that VM. A "setting" is a custom field, or a key at the top of the config context or under any
 * of its keys.
 */
export interface Conventions {
  /**
   * The name in vCenter.
   * @default - `<service_id>-<name>`; `XXX-<name>` where that custom field is empty; the name where there is none
   */
  readonly name: (vm: VmRecord) => string | undefined;
  /**
   * The key into a fleet's `templates`.
   * @default - the setting `server_os`, then the platform's slug
   */
  readonly os: (vm: VmRecord) => string | undefined;
  /**
   * The name of the VM's datacenter in vCenter.
   * @default - the setting `vmware_datacenter`
   */
  readonly datacenter: (vm: VmRecord) => string | undefined;
  /**
   * The name of its compute cluster in vCenter.
   * @default - `provided_cluster_name`, then the setting `vmware_cluster`, then the name of NetBox's cluster
   */
  readonly cluster: (vm: VmRecord) => string | undefined;
  /**
   * A host outside any cluster. It takes the place of the cluster.
   * @default - the setting `vmware_standalone_host`
   */
  readonly host: (vm: VmRecord) => string | undefined;
  /**
   * A path below the root pool of its cluster or host, such as `prod/web`.
   * @default - the setting `vmware_resource_pool`
   */
  readonly resourcePool: (vm: VmRecord) => string | undefined;
  /**
   * A path below the datacenter's VM folder, such as `prod/web`.
   * @default - the setting `vmware_folder`
   */
  readonly folder: (vm: VmRecord) => string | undefined;
  /**
   * The name of the datastore for the VM, and for each disk that has none of its own.
   * @default - the setting `vmware_datastore`
   */
  readonly datastore: (vm: VmRecord) => string | undefined;
  /**
   * It takes the place of the datastore.
   * @default - the setting `vmware_datastore_cluster`
   */
  readonly datastoreCluster: (vm: VmRecord) => string | undefined;
  /**
   * The name of its VM storage policy.
   * @default - the setting `vmware_storage_policy`
   */
  readonly storagePolicy: (vm: VmRecord) => string | undefined;
  /**
   * Its sockets, hot-add, reservations and TPM.
   * @default - settings such as `vmware_cores_per_socket`
   */
  readonly hardware: (vm: VmRecord) => Hardware | undefined;
  /**
   * VMs of one cluster that share this key are kept on different hosts.
   * @default - the setting `vmware_anti_affinity`
   */
  readonly antiAffinityKey: (vm: VmRecord) => string | undefined;
  /**
   * Guest settings for this VM.
   * @default - the key `guest` of the config context
   */
  readonly guest: (vm: VmRecord) => unknown;

  /**
   * Whether an interface exists only inside the guest, as a tunnel or a bridge does.
   * @default - the interface's setting `vmware_ignore`, then whether it is named like a loopback
   */
  readonly ignoreInterface: (nic: InterfaceRecord, vm: VmRecord) => boolean | undefined;
  /**
   * The port group.
   * @default - the setting `vmware_network` of the interface or its prefix, then the name of the VLAN of either
   */
  readonly network: (nic: InterfaceRecord, vm: VmRecord) => string | undefined;
  /**
   * The distributed switch.
   * @default - the setting `vmware_switch` of the interface, its prefix or the VM
   */
  readonly switch: (nic: InterfaceRecord, vm: VmRecord) => string | undefined;
  /**
   * The VM's default gateway, one for each family at most, where it is given with this interface.
   * @default - the interface's settings `gateway` and `gateway6`
   */
  readonly gateway: (nic: InterfaceRecord, vm: VmRecord) => string | readonly string[] | undefined;
  /**
   * The router of an address's subnet. It is asked for only where no interface gives a gateway of that family.
   * @default - the prefix's custom field `gateway`, then the address in the subnet that has the tag `gateway`
   */
  readonly subnetGateway: (address: AddressRecord, vm: VmRecord) => string | undefined;
  /**
   * Static routes, as a list or as next hops by destination.
   * @default - the interface's setting `routes`
   */
  readonly routes: (
    nic: InterfaceRecord,
    vm: VmRecord,
  ) => readonly Route[] | Readonly<Record<string, string>> | undefined;

  /**
   * The name of a disk's datastore, where that is not the VM's.
   * @default - the disk's setting `vmware_datastore`
   */
  readonly diskDatastore: (disk: DiskRecord, vm: VmRecord) => string | undefined;
  /**
   * The name of a disk's storage policy, where that is not the VM's.
   * @default - the disk's setting `vmware_storage_policy`
   */
  readonly diskStoragePolicy: (disk: DiskRecord, vm: VmRecord) => string | undefined;
  /**
   * Where the guest mounts a data disk.
   * @default - the disk's setting `guest_mount`
   */
  readonly diskMount?: (disk: DiskRecord, vm: VmRecord) => string | undefined;
}
