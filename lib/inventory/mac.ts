import { UserError } from "../user-error";

/** VMware leaves 00:50:56:00:00:00 to 00:50:56:3f:ff:ff to its users. */
const LAST_STATIC = 0x3f_ffff;

/**
 * The MAC of an interface for which NetBox has none that vSphere accepts: its id, counted from 00:50:56:00:00:00.
 * Guests find their NICs by it, so this mapping never changes.
 */
export function deriveMac(interfaceId: number): string {
  if (!isDerivable(interfaceId)) {
    throw new UserError(
      `no MAC can be derived from interface id ${interfaceId}: vSphere's static range holds ids up to ${LAST_STATIC}. ` +
        "Give the interface a MAC address, such as one that starts with 02.",
    );
  }
  const hex = interfaceId.toString(16).padStart(6, "0");
  return `00:50:56:${hex.slice(0, 2)}:${hex.slice(2, 4)}:${hex.slice(4)}`;
}

export function isDerivable(interfaceId: number): boolean {
  return Number.isInteger(interfaceId) && interfaceId >= 0 && interfaceId <= LAST_STATIC;
}

/** Lower case with colons, from any usual spelling. */
export function parseMac(text: string): string | undefined {
  const groups = text.toLowerCase().split(/[-:. ]/);
  const width = 12 / groups.length;
  // BSD's arp drops the leading zero of each byte.
  const hex = groups.map((group) => (width === 2 && group.length === 1 ? `0${group}` : group));
  if (!hex.every((group) => group.length === width && /^[0-9a-f]+$/.test(group))) return undefined;
  return hex.join("").replace(/..(?!$)/g, "$&:");
}

export function isUnicast(mac: string): boolean {
  return parseInt(mac.slice(0, 2), 16) % 2 === 0 && mac !== "00:00:00:00:00:00";
}

/** Whether vCenter and ESXi keep this MAC for the ones that they generate. */
export function isReservedByVsphere(mac: string): boolean {
  return /^(00:0c:29|00:50:56:[4-9a-f])/.test(mac);
}

export function isDerivedMac(mac: string, interfaceId: number): boolean {
  return isDerivable(interfaceId) && mac === deriveMac(interfaceId);
}
