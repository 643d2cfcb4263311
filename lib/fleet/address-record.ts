import { NETWORK_DIGEST_PATTERN, type AddressRecord } from "../address-records";
import { addressesOf } from "../guest/addresses";
import type { Blueprint } from "./blueprint";

const NETWORK_DIGEST = new RegExp(NETWORK_DIGEST_PATTERN);

export function addressRecordOf({ host, guest, windows, record }: Blueprint): AddressRecord {
  const given = record && {
    uuid: record.uuid,
    address: record.address,
    addresses: record.addresses,
    fingerprint: record.fingerprint,
  };
  return {
    addresses: addressesOf(host),
    network: NETWORK_DIGEST.exec((guest ?? windows)?.fingerprint ?? "")?.[0],
    given,
  };
}
