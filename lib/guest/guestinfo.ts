import { constants, gzipSync } from "node:zlib";
import { ADDRESSES_KEY } from "../address-records";
import { FINGERPRINT_KEY } from "../stack-names";
import { mimeUserData } from "./mime";
import type { GuestPayload } from ".";

export const METADATA_KEY = "guestinfo.metadata";
export const USER_DATA_KEY = "guestinfo.userdata";
/** Ends the name of the variable that holds a VM's inline user data. */
export const USER_DATA_VARIABLE_SUFFIX = "_user_data";

/** All the keys that a guest is built with. Changing one would reboot it, and cloud-init would not run again. */
export const GUESTINFO_KEYS = [
  ...[METADATA_KEY, USER_DATA_KEY].flatMap((key) => [key, `${key}.encoding`]),
  FINGERPRINT_KEY,
  ADDRESSES_KEY,
];

const VALUE_LIMIT = 64 * 1024;
const GZIP_OS_BYTE = 9;
const UNKNOWN_OS = 255;

/** The keys that cloud-init's VMware datasource reads. */
export function guestinfo(payload: GuestPayload, userData = encodeUserData(payload)): Record<string, string> {
  return {
    [METADATA_KEY]: Buffer.from(payload.metadata).toString("base64"),
    [`${METADATA_KEY}.encoding`]: "base64",
    [USER_DATA_KEY]: userData,
    [`${USER_DATA_KEY}.encoding`]: "gzip+base64",
  };
}

export function encodeUserData({ parts }: GuestPayload): string {
  const packed = gzipSync(mimeUserData(parts), { chunkSize: constants.Z_DEFAULT_CHUNK / 4 });
  // The same bytes on every platform.
  packed[GZIP_OS_BYTE] = UNKNOWN_OS;
  return packed.toString("base64");
}

/** What is too large for guestinfo, with the remedy. */
export function oversizedValues(payload: GuestPayload, extraConfig: Readonly<Record<string, string>> = {}): string[] {
  const text = payload.parts.reduce((length, { content }) => length + content.length, payload.metadata.length);
  // Half the limit fits however badly it compresses, and most guests are spared the work.
  const values = { ...(text > VALUE_LIMIT / 2 && guestinfo(payload)), ...extraConfig };
  return Object.entries(values)
    .filter(([key, value]) => key.startsWith("guestinfo.") && Buffer.byteLength(value) > VALUE_LIMIT)
    .map(
      ([key, value]) =>
        `${key} takes ${Math.ceil(Buffer.byteLength(value) / 1024)} KiB, and vSphere allows 64. ` +
        "Put large files in the template, or have the guest fetch them.",
    );
}
