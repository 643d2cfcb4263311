import { z } from "zod";
import { parseCidr } from "../../input/ip";
import type { Table } from "../editor";
import { ENDPOINTS } from "../fields";

const reference = z.object({ id: z.int() }).nullish();
const choice = z.object({ value: z.string() }).transform(({ value }) => value);
const fields = z.record(z.string(), z.unknown());
const cidr = z.string().transform((text, context) => parseCidr(text) ?? (context.addIssue("no address"), z.NEVER));
const record = {
  id: z.int(),
  description: z.string().default(""),
  tags: z.array(z.object({ id: z.int(), name: z.string() })).default([]),
  custom_fields: fields.default({}),
};

const vm = z.object({
  ...record,
  name: z.string(),
  status: choice,
  comments: z.string().default(""),
  site: reference,
  cluster: reference,
  device: reference,
  platform: reference,
  role: reference,
  tenant: reference,
  virtual_machine_type: reference,
  primary_ip4: reference,
  primary_ip6: reference,
  vcpus: z.number().nullish(),
  memory: z.number().nullish(),
  disk: z.number().nullish(),
  local_context_data: fields.nullish(),
  config_context: fields.nullish(),
});

const nic = z.object({
  ...record,
  name: z.string(),
  virtual_machine: z.object({ id: z.int() }),
  enabled: z.boolean(),
  mtu: z.int().nullish(),
  mode: choice.nullish(),
  parent: reference,
  bridge: reference,
  vrf: reference,
  untagged_vlan: z.object({ id: z.int(), name: z.string() }).nullish(),
  tagged_vlans: z.array(z.object({ id: z.int() })).default([]),
});

const disk = z.object({ ...record, name: z.string(), size: z.int() });

const address = z.object({
  ...record,
  address: cidr,
  status: choice,
  role: choice.nullish(),
  vrf: reference,
  dns_name: z.string().default(""),
  assigned_object_type: z.string().nullish(),
  assigned_object_id: z.int().nullish(),
});

const prefix = z.object({ ...record, prefix: cidr, status: choice, vrf: reference, mark_utilized: z.boolean() });

const range = z.object({
  start_address: cidr,
  end_address: cidr,
  vrf: reference,
  mark_populated: z.boolean().optional(),
});

export type VmRow = z.infer<typeof vm>;
export type InterfaceRow = z.infer<typeof nic>;
export type DiskRow = z.infer<typeof disk>;
export type AddressRow = z.infer<typeof address>;
export type PrefixRow = z.infer<typeof prefix>;

export const VMS: Table<VmRow> = { path: ENDPOINTS.virtual_machines, row: vm };
export const INTERFACES: Table<InterfaceRow> = { path: ENDPOINTS.interfaces, row: nic };
export const DISKS: Table<DiskRow> = { path: ENDPOINTS.virtual_disks, row: disk };
export const ADDRESSES: Table<AddressRow> = { path: ENDPOINTS.ip_addresses, row: address };
export const PREFIXES: Table<PrefixRow> = { path: ENDPOINTS.prefixes, row: prefix };
export const RANGES = { path: "ipam/ip-ranges/", row: range };
export const CLUSTERS = { path: ENDPOINTS.clusters, row: z.object({ id: z.int(), name: z.string() }) };
