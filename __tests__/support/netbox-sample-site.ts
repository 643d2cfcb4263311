import { join } from "node:path";
import type { Netbox } from "../../rig/netbox";
import { run } from "../../rig/run";

/** Prepares NetBox as the manual says, and gives the tokens that this makes. */
export async function prepareNetbox({ url, token }: Netbox) {
  const env = { NETBOX_URL: url, NETBOX_TOKEN: token, NO_PROXY: "127.0.0.1" };
  const printed = await run(join(__dirname, "../../examples/netbox/set-up.sh"), [], { env });
  const tokenOf = (user: string) => new RegExp(`^netbox-vsphere-${user} (.+)$`, "m").exec(printed)![1];
  return { pull: tokenOf("pull"), report: tokenOf("report"), order: tokenOf("order") };
}

/**
 * Fills an empty NetBox through its API. Ids count from 1 in the order below.
 * One subnet has its gateway and port group in custom fields; the other has a tagged address and a VLAN.
 */
export async function fillNetbox({ api }: Netbox) {
  const named = (name: string) => ({ name, slug: name });
  await api.post("dcim/regions/", named("north"));
  await api.post("dcim/site-groups/", named("owned"));
  await api.post("dcim/sites/", { ...named("site-a"), region: 1, group: 1 });
  await api.post("tenancy/tenant-groups/", named("teams"));
  await api.post("tenancy/tenants/", { ...named("web-team"), group: 1 });
  await api.post("dcim/device-roles/", named("web"));
  await api.post("dcim/platforms/", named("freebsd14"));
  await api.post("extras/tags/", named("managed"));
  await api.post("virtualization/cluster-types/", ["vsphere", "other"].map(named));
  await api.post("virtualization/cluster-groups/", named("production"));
  await api.post("virtualization/clusters/", [
    { name: "testcluster12", type: 1, group: 1, scope_type: "dcim.site", scope_id: 1 },
    { name: "elsewhere", type: 2 },
  ]);
  await api.post("dcim/manufacturers/", named("acme"));
  await api.post("dcim/device-types/", { manufacturer: 1, model: "box", slug: "box" });
  await api.post("dcim/devices/", { name: "host1", device_type: 1, role: 1, site: 1, cluster: 1 });
  await api.post("dcim/interfaces/", { device: 1, name: "eth0", type: "virtual" });
  await api.post("ipam/vlans/", { vid: 20, name: "backend" });
  await api.post("ipam/prefixes/", [
    { prefix: "192.0.2.0/24", custom_fields: { gateway: "192.0.2.1", vmware_network: "my-vmware-network" } },
    { prefix: "198.51.100.0/24", vlan: 1 },
    { prefix: "203.0.113.0/24" },
    { prefix: "2001:db8::/32" },
  ]);

  const size = { cluster: 1, platform: 1, vcpus: 1, memory: 1024, status: "staged" };
  await api.post("virtualization/virtual-machines/", [
    { ...size, name: "web1.example.org", disk: 10240, role: 1, tenant: 1, device: 1, tags: [{ slug: "managed" }] },
    { ...size, name: "db1.example.org", custom_fields: { server_os: "freebsd13" } },
    { ...size, name: "old1.example.org", disk: 10240, status: "active" },
    { name: "next1.example.org", cluster: 1, status: "planned" },
    { name: "other1.example.org", cluster: 2, status: "planned" },
  ]);
  await api.post("virtualization/virtual-disks/", [
    { virtual_machine: 2, name: "system", size: 20480 },
    { virtual_machine: 2, name: "data", size: 40960, custom_fields: { vmware_datastore: "fast-datastore" } },
  ]);
  await api.post("virtualization/interfaces/", [
    { virtual_machine: 1, name: "vmx0" },
    { virtual_machine: 2, name: "vmx0", mode: "access", untagged_vlan: 1 },
    { virtual_machine: 3, name: "vmx0", custom_fields: { gateway: "192.0.2.254" } },
    { virtual_machine: 5, name: "vmx0" },
  ]);
  const onVm = (id: number) => ({ assigned_object_type: "virtualization.vminterface", assigned_object_id: id });
  await api.post("ipam/ip-addresses/", [
    { address: "192.0.2.11/24", ...onVm(1) },
    { address: "198.51.100.12/24", ...onVm(2) },
    { address: "2001:db8::12/64", ...onVm(2) },
    { address: "192.0.2.13/24", ...onVm(3) },
    { address: "203.0.113.15/24", ...onVm(4) },
    // The device's interface has the same id as web1's.
    { address: "198.51.100.1/24", ...onVm(1), assigned_object_type: "dcim.interface", tags: [{ slug: "gateway" }] },
  ]);
  await api.post("extras/config-contexts/", { name: "Monitoring", data: { snmp: { community: "hunter2" } } });
}
