import { gunzipSync } from "node:zlib";
import { z } from "zod";
import {
  ADDRESS_PATTERN,
  ADDRESSES_KEY,
  ADDRESSES_VARIABLE,
  NETWORK_DIGEST_PATTERN,
  SCRIPTED_ADDRESS_PATTERN,
  type AddressRecord,
} from "../address-records";
import { FINGERPRINT_KEY } from "../stack-names";
import { child, Diff } from "./diff";
import type { Plan, ResourceChange } from "./plan-schema";

/** What a plan tells of one VM's addresses. */
export interface GuestAddresses {
  /** Absent for a VM that `-target` or `-exclude` left out of the plan. */
  readonly resource?: ResourceChange;
  readonly name: string;
  /** Absent until it is built. */
  readonly uuid?: string;
  /** Those that its guest has before the apply. */
  readonly has: readonly string[];
  /** Those that it is meant to have. Absent where the plan does not say, as for a lone VM that exists. */
  readonly wants?: readonly string[];
  readonly isBuilt: boolean;
  readonly isDestroyed: boolean;
  /** Ids of its port groups. One that is not yet known is undefined. */
  readonly networks: readonly unknown[];
}

const VM = "vsphere_virtual_machine";
const MAX_SCRIPT_BYTES = 64 * 1024 * 1024;
const ADDRESS = new RegExp(ADDRESS_PATTERN, "g");
const SCRIPTED_ADDRESS = new RegExp(SCRIPTED_ADDRESS_PATTERN, "g");
const NETWORK_DIGEST = new RegExp(NETWORK_DIGEST_PATTERN);

const texts = z.array(z.string());
const recordsSchema: z.ZodType<Record<string, AddressRecord>> = z.record(
  z.string(),
  z.object({
    addresses: texts,
    network: z.string().optional(),
    given: z.object({ uuid: z.string(), addresses: texts }).optional(),
  }),
);

export function guestAddresses({ variables, resource_changes, prior_state }: Plan): GuestAddresses[] {
  const records = new Map(Object.entries(recordsSchema.safeParse(variables[ADDRESSES_VARIABLE]?.value).data ?? {}));
  const isVm = ({ mode, type }: { mode: string; type: string }): boolean => mode === "managed" && type === VM;
  const machines = resource_changes.filter(isVm);
  const planned = new Set(machines.map(({ change }) => change.before?.uuid));
  return [
    ...machines.map((resource) => ofChange(resource, resource.module_address ? undefined : records.get(resource.name))),
    ...prior_state
      .filter((resource) => isVm(resource) && !planned.has(resource.values.uuid))
      .map(({ name, values }) => ofState(values, records.get(name))),
  ];
}

function ofChange(resource: ResourceChange, record: AddressRecord | undefined): GuestAddresses {
  const { actions, before, after } = resource.change;
  const isBuilt = actions.includes("create");
  const existing = ofState(before, record);
  return {
    ...existing,
    resource,
    name: Diff.of(resource).at("name")[before ? "before" : "after"].show(),
    wants: !after ? [] : (existing.wants ?? (isBuilt ? listedIn(after) : undefined)),
    isBuilt,
    isDestroyed: actions.includes("delete"),
    networks: [...existing.networks, ...networksOf(after)],
  };
}

function ofState(vm: unknown, record: AddressRecord | undefined): GuestAddresses {
  const uuid = textAt(vm, "uuid");
  const reported = texts.safeParse(child(vm, "guest_ip_addresses") ?? []).data ?? [];
  const given = record?.given && record.given.uuid === uuid ? record.given.addresses : undefined;
  return {
    name: textAt(vm, "name") ?? "",
    uuid,
    has: vm ? [...new Set([...(given ?? builtWith(vm, record)), ...reported])] : [],
    wants: record?.addresses,
    isBuilt: false,
    isDestroyed: false,
    networks: networksOf(vm),
  };
}

function builtWith(vm: unknown, record: AddressRecord | undefined): readonly string[] {
  const keys = child(vm, "extra_config");
  const digest = NETWORK_DIGEST.exec(textAt(keys, FINGERPRINT_KEY) ?? "")?.[0];
  if (digest !== undefined && digest === record?.network) return record.addresses;
  return builtAddresses(vm);
}

/** The static addresses that a guest was built with, from its VM's values in a state or a plan. */
export function builtAddresses(vm: unknown): string[] {
  return listedIn(vm) ?? scriptedIn(textAt(child(vm, "extra_config"), "guestinfo.userdata") ?? "");
}

function listedIn(vm: unknown): string[] | undefined {
  const list = textAt(child(vm, "extra_config"), ADDRESSES_KEY);
  return list === undefined ? undefined : (list.match(ADDRESS) ?? []);
}

function scriptedIn(userData: string): string[] {
  try {
    const script = gunzipSync(Buffer.from(userData, "base64"), { maxOutputLength: MAX_SCRIPT_BYTES }).toString();
    return [...script.matchAll(SCRIPTED_ADDRESS)].map(([, address = ""]) => address);
  } catch {
    // A VM from elsewhere has other user data, or none.
    return [];
  }
}

function networksOf(vm: unknown): unknown[] {
  const nics = child(vm, "network_interface");
  return Array.isArray(nics) ? nics.map((nic) => textAt(nic, "network_id")) : [];
}

function textAt(parent: unknown, key: string): string | undefined {
  const value = child(parent, key);
  return typeof value === "string" ? value : undefined;
}
