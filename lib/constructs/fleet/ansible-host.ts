import { isIpv6 } from "../../../templates/links";
import {
  ADDRESS_PATTERN,
  ADDRESSES_KEY,
  NETWORK_DIGEST_PATTERN,
  SCRIPTED_ADDRESS_PATTERN,
  type AddressRecord,
} from "../../address-records";
import { USER_DATA_KEY } from "../../guest/guestinfo";
import { FINGERPRINT_KEY } from "../../stack-names";

// No apply renumbers a guest, so NetBox's address may be one that it never got. Only the state knows which it has.
// Hence the choice is an expression, which is written once and evaluated for each VM.

/** What {@link ansibleHost} needs to know of a VM, beside its record. */
export interface HostChoice extends AddressRecord {
  /** NetBox's primary address, or empty. */
  readonly primary: string;
  /** Its place among the static addresses of its family, where it is one of them. */
  readonly position?: number;
  /** True for one that is translated to the guest's, whatever those are. */
  readonly translated?: true;
}

export function hostChoice(record: AddressRecord, primary = ""): HostChoice {
  const position = record.addresses.filter((address) => isIpv6(address) === isIpv6(primary)).indexOf(primary);
  if (position >= 0) return { ...record, primary, position };
  return { ...record, primary, ...(primary !== "" && record.addresses.length > 0 && { translated: true }) };
}

/**
 * An expression for the address at which a guest answers, or for "" where only its name can find it.
 * @param vm an expression for the resource
 * @param choice an expression for its {@link HostChoice}
 */
export function ansibleHost(vm: string, choice: string): string {
  const key = (name: string): string => `${vm}.extra_config["${name}"]`;
  const given = `${choice}.given`;
  const script = `base64gunzip(nonsensitive(sensitive(${key(USER_DATA_KEY)})))`;
  const built = firstOf(
    `regexall(${quoted(ADDRESS_PATTERN)}, ${key(ADDRESSES_KEY)})`,
    `flatten(regexall(${quoted(SCRIPTED_ADDRESS_PATTERN)}, ${script}))`,
    "[]",
  );
  const recorded = firstOf(
    when(`contains(${given}.addresses, ${choice}.primary)`, `${choice}.primary`),
    `${given}.address`,
    when(`!can(${choice}.position)`, `${choice}.primary`),
    '""',
  );
  const isBuiltAsToday = `regex(${quoted(NETWORK_DIGEST_PATTERN)}, ${key(FINGERPRINT_KEY)}) == ${choice}.network`;
  return firstOf(
    when(`${choice}.translated`, `${choice}.primary`),
    when(`${given}.uuid == ${vm}.uuid`, recorded),
    when(isBuiltAsToday, `${choice}.primary`),
    chosenFrom(built, vm, choice),
  );
}

/** The primary address if the guest has it, else the one in its place, else any. VMware Tools has the last word. */
function chosenFrom(addresses: string, vm: string, choice: string): string {
  const primary = `${choice}.primary`;
  const isStatic = `can(${choice}.position)`;
  const ofFamily = `[for each in has : each if strcontains(each, ":") == strcontains(${primary}, ":")]`;
  const usable = `[for each in ${addresses} : each if !can(regex("^(fe80:|169[.]254[.])", each))]`;
  const chosen = firstOf(
    when(`contains(has, ${primary})`, primary),
    when(`contains(${vm}.guest_ip_addresses, ${primary})`, primary),
    `${ofFamily}[${choice}.position]`,
    "has[0]",
    when(
      `${isStatic} && !can(regex("^(fe80:|169[.]254[.])", ${vm}.default_ip_address))`,
      `regex(${quoted(`^${ADDRESS_PATTERN}$`)}, ${vm}.default_ip_address)`,
    ),
    // This library built it with no static address.
    when(`${isStatic} && can(${vm}.extra_config["${FINGERPRINT_KEY}"])`, '""'),
    primary,
  );
  return `[for has in [${usable}] : ${chosen}][0]`;
}

/** Unlike a conditional, `try` evaluates no more than it needs. */
function firstOf(...expressions: readonly string[]): string {
  return `try(${expressions.join(", ")})`;
}

/** Fails, and so lets {@link firstOf} go on, unless the condition holds. */
function when(condition: string, expression: string): string {
  return `[for _ in [0] : ${expression} if ${condition}][0]`;
}

function quoted(text: string): string {
  return JSON.stringify(text);
}
