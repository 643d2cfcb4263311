// What the real provider asks vCenter to do to Windows. No Windows is booted.
import { join } from "node:path";
import { Cluster, Datastore, formatReview, Network, reviewPlan, Template, Vm, vmsFailing } from "../../../lib";
import { updateGuestRecords } from "../../../lib/guest/records";
import { Workspace } from "../../../rig/tofu";
import type { Plan } from "../../../rig/tofu-types";
import { context, jsonOf, nic, stackOf, synth, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const SECRETS = {
  windows_admin_password: 'Admin "${1}" <&> pass',
  windows_domain_password: "Join-pass-2",
  windows_datacenter_key: "KEY12-BBBBB-CCCCC-DDDDD-EEEEE",
};
const GIVEN = Object.entries(SECRETS).map(([name, value]) => `-var=${name}=${value}`);
const COMMANDS = ['cmd /c echo "${x}" %{y} > C:\\first.txt', "winrm quickconfig -q"];

const windows = (id: number, fields = {}) => vm(id, { custom_fields: { server_os: "windows2022" }, ...fields });
const front = (ip: string) =>
  nic("Ethernet0", "my-vmware-network", { ip, gateway: "192.0.2.1", ip6: "2001:db8::10/64", gateway6: "2001:db8::1" });
const member = (ip = "192.0.2.10/24", fields = {}) =>
  windows(1, {
    name: "APP1.corp.example.org",
    interfaces: { 10: front(ip), 11: nic("Ethernet1", "backend", { ip: "198.51.100.10/25" }), 12: nic("Ethernet2") },
    ...context({
      guest: { nameservers: ["192.0.2.53"], searchDomains: ["example.org"], timezone: "Europe/Stockholm" },
    }),
    ...fields,
  });
const plain = windows(2);
const FLEET = [member(), plain, vm(3)];

const joined = {
  domain: { name: "corp.example.org", user: "CORP\\joiner" },
  productKeyVariable: "windows_datacenter_key",
  firstLogonCommands: COMMANDS,
};
const props: Props = {
  templates: { windows2022: "windows_template", freebsd14: "freebsd14_template" },
  perVm: ({ id }) => (id === 1 ? { windows: joined } : undefined),
};

describeWithProviders("Windows", () => {
  const lab = Lab.per("suite");
  const sentTo = async (name: string) =>
    lab.vcenter.command<any>("customization", { moid: (await lab.vcenter.vm(name)).moid });
  let [unset, first] = [] as Plan[];
  let applied: string;

  beforeAll(async () => {
    await lab.vcenter.createVm({
      name: "windows_template",
      guestId: "windows2019srvNext_64Guest",
      template: true,
      tpm: true,
    });
    await lab.workspace.writeStack(synth(FLEET, props));
    unset = await lab.workspace.plan("-var=windows_domain_password=given");
    first = await lab.workspace.plan(...GIVEN);
    applied = await lab.applyAgain(first.file);
  });

  test("is not built with a blank password", () => {
    expect(refusal(unset)).toContain("a new Windows VM needs a secret. Set TF_VAR_windows_admin_password");
  });

  test("a member of a domain is sent its name, addresses, resolver, zone, key and commands", async () => {
    const { identity, globalIPSettings, adapters } = await sentTo("APP1.corp.example.org");
    expect(identity).toEqual({
      guiUnattended: {
        password: { value: SECRETS.windows_admin_password, plainText: true },
        timeZone: 110,
        autoLogon: true,
        autoLogonCount: 1,
      },
      userData: {
        fullName: "Administrator",
        orgName: "Managed by Terraform",
        computerName: { name: "app1" },
        productId: SECRETS.windows_datacenter_key,
      },
      guiRunOnce: { commandList: COMMANDS },
      identification: {
        joinDomain: "corp.example.org",
        domainAdmin: "CORP\\joiner",
        domainAdminPassword: { value: SECRETS.windows_domain_password, plainText: true },
      },
    });
    expect(globalIPSettings).toEqual({ dnsSuffixList: ["example.org"] });
    expect(adapters).toEqual([
      {
        dhcp: false,
        settings: {
          ip: { ipAddress: "192.0.2.10" },
          subnetMask: "255.255.255.0",
          gateway: ["192.0.2.1"],
          ipV6Spec: { ip: [{ ipAddress: "2001:db8::10", subnetMask: 64 }], gateway: ["2001:db8::1"] },
          dnsServerList: ["192.0.2.53"],
          dnsDomain: "corp.example.org",
        },
      },
      { dhcp: false, settings: { ip: { ipAddress: "198.51.100.10" }, subnetMask: "255.255.255.128" } },
      { dhcp: true, settings: { ip: {} } },
    ]);
  });

  test("with no settings it is in WORKGROUP and on UTC, and FreeBSD beside it is not customized", async () => {
    const { identity, adapters } = await sentTo("vm2");
    expect(identity.identification).toEqual({ joinWorkgroup: "WORKGROUP" });
    expect(identity).toMatchObject({ guiUnattended: { timeZone: 90, autoLogon: false }, userData: { productId: "" } });
    expect(adapters).toEqual([{ dhcp: true, settings: { ip: {} } }]);
    expect(await sentTo("vm3")).toBeNull();
  });

  test("a lone Vm is customized too", async () => {
    const stack = stackOf([], { ansibleInventory: false });
    const lookup = (name: string) => ({ name, datacenter: "dc-01" });
    new Vm(stack, "box", {
      name: "box",
      compute: new Cluster(stack, "cluster", lookup("testcluster12")),
      datastore: new Datastore(stack, "datastore", lookup("my-datastore")),
      template: new Template(stack, "template", { ...lookup("windows_template"), os: "windows2022" }),
      cpus: 2,
      memoryMiB: 4096,
      disks: [{ sizeGiB: 10 }],
      interfaces: [
        { name: "Ethernet0", network: new Network(stack, "lan", lookup("VM Network")), addresses: ["192.0.2.7/24"] },
      ],
      windows: { workgroup: "LAB" },
    });
    const workspace = await Workspace.create({
      env: { ...lab.vcenter.env, TF_VAR_windows_admin_password: "Lone-pass" },
    });
    await workspace.writeStack(jsonOf(stack));
    await workspace.apply().finally(() => workspace.dispose());
    expect(await sentTo("box")).toMatchObject({
      identity: { guiUnattended: { password: { value: "Lone-pass" } }, identification: { joinWorkgroup: "LAB" } },
      adapters: [{ settings: { ip: { ipAddress: "192.0.2.7" } } }],
    });
    expect((await lab.vcenter.vm("box")).tpm).toBe(true);
  });

  test("the secrets are in the state, and nowhere else", async () => {
    const review = formatReview(reviewPlan(first.json));
    expect(review).toContain("is customized as the Windows computer app1, and joins the domain corp.example.org");
    const files = await Promise.all(["cdk.tf.json", "ansible-inventory.json"].map((name) => lab.workspace.read(name)));
    const everywhere = [first.text, applied, review, ...files, JSON.stringify(await lab.vcenter.vms())].join();
    for (const secret of ["<&>", "Join-pass", "KEY12-"]) expect(everywhere).not.toContain(secret);
    expect(await lab.workspace.read("terraform.tfstate")).toContain("Join-pass");
  });

  test("later plans need no secret, and no edit of the guest changes the VM", async () => {
    await lab.expectSettled();
    const aliased = windows(2, {
      interfaces: { 20: nic("vmx0", undefined, { ip: ["192.0.2.20/24", "192.0.2.21/24"] }) },
    });
    await lab.workspace.writeStack(
      synth([member("192.0.2.11/24"), aliased, vm(3)], {
        ...props,
        windows: { finishNetworkByHand: true, timeoutMinutes: 5 },
        perVm: ({ id }) => ({
          windows: id === 1 ? { workgroup: "LAB" } : joined,
          guest: { nameservers: ["192.0.2.53"] },
        }),
      }),
    );
    const plan = await lab.workspace.plan("-var=windows_admin_password=another");
    expect(vmChanges(plan)).toEqual({});
    expect(reviewPlan(plan.json).stale.slice(0, 2)).toMatchObject([
      { name: "APP1.corp.example.org", differences: ["network", "settings"] },
      { name: "vm2", differences: ["network", "settings"] },
    ]);
    await lab.applyAgain(plan.file);
    const { hosts, children } = JSON.parse(await lab.workspace.read("ansible-inventory.json")).all;
    expect(hosts["APP1.corp.example.org"].ansible_host).toBe("192.0.2.10");
    expect(Object.keys(children.os_windows.hosts)).toEqual(["APP1.corp.example.org", "vm2"]);
  });

  test("a new VM may not take the computer name that a renamed one has kept, until the renaming is recorded", async () => {
    const records = [member(), { ...plain, name: "renamed" }, vm(3), windows(4, { name: "VM2.example.org" })];
    const guestRecords = join(lab.workspace.folder, "guest-records.json");
    const failing = async () => {
      await lab.workspace.writeStack(synth(records, { ...props, guestRecords }));
      return vmsFailing(reviewPlan((await lab.workspace.plan(...GIVEN, "-target=vsphere_virtual_machine.vm-4")).json), [
        "clash",
      ]);
    };
    expect(await failing()).toEqual(["VM2.example.org"]);
    const { uuid } = await lab.vcenter.vm("vm2");
    updateGuestRecords(
      guestRecords,
      new Map([[2, { name: "renamed", uuid, fingerprint: "name=another", addresses: [] }]]),
    );
    expect(await failing()).toEqual([]);
  });

  test("a decommissioned member's account is said to stay", async () => {
    const plan = await lab.plan([member(undefined, { status: "decommissioning" }), plain, vm(3)], props);
    expect(formatReview(reviewPlan(plan.json))).toContain(
      "leaves the computer account app1 in the domain corp.example.org",
    );
  });

  test("the template's TPM is kept, even through an update after the template has lost its own", async () => {
    const before = await lab.vcenter.vm("vm2");
    expect(before.tpm).toBe(true);
    await lab.vcenter.rebuildTemplate("windows_template");
    await lab.apply([member(), { ...plain, name: "renamed" }, vm(3)], props);
    expect(await lab.vcenter.vm("renamed")).toMatchObject({ uuid: before.uuid, tpm: true, history: { shutdowns: 0 } });
    await lab.expectSettled();
  });
});
