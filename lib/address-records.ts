// Where synthesis notes guests' addresses, for `review` and the Ansible inventory. Users' state holds the key: never change it.

/** The `extra_config` key that lists the static addresses that a guest was built with, separated by spaces. */
export const ADDRESSES_KEY = "guestinfo.netbox-vsphere.addresses";

/** The variable whose default maps each VM's resource name to its {@link AddressRecord}. */
export const ADDRESSES_VARIABLE = "netbox_vsphere_addresses";

// JavaScript and OpenTofu must read these patterns alike.

/** A guest can overwrite its guestinfo, so nothing but these characters is taken from there. */
export const ADDRESS_PATTERN = "[0-9a-f.:]+";

/** Finds the addresses of a guest that was built before {@link ADDRESSES_KEY}, in the script of its user data. */
export const SCRIPTED_ADDRESS_PATTERN = `\\n *(?:want "ifconfig_[^ ]+" 'inet6? |retry has_address )(${ADDRESS_PATTERN})/`;

/** Finds the part of a fingerprint that changes with any address. */
export const NETWORK_DIGEST_PATTERN = "network=[0-9a-f]+";

/** What synthesis knows of one VM's addresses. None has a prefix length. */
export interface AddressRecord {
  /** The static addresses that NetBox gives it today. */
  readonly addresses: readonly string[];
  /** Today's network digest. A guest that was built with the same one has those addresses. */
  readonly network?: string;
  /** What its guest has been given since it was built. It holds for the machine with that UUID alone. */
  readonly given?: {
    readonly uuid: string;
    readonly address?: string;
    readonly addresses: readonly string[];
    readonly fingerprint?: string;
  };
}
