import type { Netbox } from "./server";

const VMS_PER_SUBNET = 200;

/**
 * Fills an empty NetBox with VMs that each have a disk and two interfaces with an address.
 * The first goes through the API. SQL copies it, since the API takes minutes for thousands.
 */
export async function fillWithFleet(netbox: Netbox, size: number): Promise<void> {
  const { api } = netbox;
  const sides = [0, 1];
  await api.post("virtualization/cluster-types/", { name: "vSphere", slug: "vsphere" });
  await api.post("virtualization/clusters/", { name: "testcluster12", type: 1 });
  await api.post("dcim/platforms/", { name: "FreeBSD 14", slug: "freebsd14" });
  await api.post("extras/config-contexts/", { name: "vSphere", data: { vmware_datastore: "my-datastore" } });
  await api.post("virtualization/virtual-machines/", { name: "vm1", cluster: 1, platform: 1, vcpus: 2, memory: 4096 });
  await api.post("virtualization/virtual-disks/", { virtual_machine: 1, name: "system", size: 20480 });
  for (const side of sides) {
    const { id } = await api.post("virtualization/interfaces/", { virtual_machine: 1, name: `vmx${side}` });
    const assigned = { assigned_object_type: "virtualization.vminterface", assigned_object_id: id };
    await api.post("ipam/ip-addresses/", { address: `10.${side}.0.3/24`, ...assigned });
  }
  const subnets = Array.from({ length: Math.floor(size / VMS_PER_SUBNET) + 1 }, (_, subnet) => subnet);
  const prefixes = sides.flatMap((side) => subnets.map((subnet) => ({ prefix: `10.${side}.${subnet}.0/24` })));
  await api.post("ipam/prefixes/", prefixes);

  const copy = (table: string, changes: string): string => `
    INSERT INTO ${table}
    SELECT copy.* FROM ${table} first, generate_series(2, ${size}) n,
      jsonb_populate_record(first, jsonb_build_object(${changes})) copy;`;
  const nic = "2 * (n - 1) + first.id";
  const address = `format('10.%s.%s.%s/24', first.id - 1, n / ${VMS_PER_SUBNET}, n % ${VMS_PER_SUBNET} + 2)`;
  await netbox.sql(`
    ${copy("virtualization_virtualmachine", "'id', n, 'name', 'vm' || n")}
    ${copy("virtualization_virtualdisk", "'id', n, 'virtual_machine_id', n")}
    ${copy("virtualization_vminterface", `'id', ${nic}, 'virtual_machine_id', n`)}
    ${copy("ipam_ipaddress", `'id', ${nic}, 'assigned_object_id', ${nic}, 'address', ${address}`)}
    ANALYZE;`);
}
