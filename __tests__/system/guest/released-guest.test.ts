// A guest that was built before there was a `guest sync`.
import { bootGuest, type BootedGuest } from "../../../rig/guest";
import { debianDisk } from "../../../rig/guest-disk";
import { run } from "../../../rig/run";
import { GuestProject } from "../../support/guest-project";
import { isInClone, unpackRelease } from "../../support/release";
import { scratchFolders } from "../../support/scratch-folder";

const RELEASE = "a469a3d";
const nic = { mac: "00:50:56:00:00:01", address: "192.0.2.41", ipv6Network: "2001:db8:1::" };
const MOVED = "192.0.2.51";

const folderWith = scratchFolders();
const project = new GuestProject(folderWith());

function set(address: string, key: string) {
  const eth0 = { name: "eth0", mac_address: nic.mac, ip: `${address}/24`, gateway: "192.0.2.1" };
  const record = {
    ...{ id: 7, name: "web1", status: "staged", cluster_name: "cluster", vcpus: 1, memory: 1024, disk: 2 },
    custom_fields: { server_os: "debian12" },
    config_context: { vmware_datastore: "datastore" },
    interfaces: { 1: { ...eth0, vmware_network_name: "front" } },
  };
  project.set([record], {
    users: [{ name: "admin", sshKeys: [project.read(`${key}.pub`).trim()] }],
    cloudConfig: { ssh_genkeytypes: ["ed25519"] },
  });
}

(isInClone(RELEASE) ? describe : describe.skip)(`a guest that ${RELEASE} built`, () => {
  let guest: BootedGuest;

  beforeAll(async () => {
    for (const key of ["old", "new"])
      await run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", project.path(key)]);
    set(nic.address, "old");
    const release = folderWith();
    await unpackRelease(RELEASE, release);
    guest = await bootGuest(await debianDisk(), project.build(await project.extraConfigsOf(release))["vm-7"], [nic]);
    project.configureSsh({ ports: { [nic.address]: guest.sshPorts[0] }, keys: ["old", "new"] });
  });

  afterAll(() => guest?.stop());

  test("reports its first boot", async () => {
    expect(await project.run("status", "--wait", "--accept-new")).toMatchObject({ code: 0, stderr: "" });
  });

  test("lacks nothing but the protection of its identity", async () => {
    const { stdout } = await project.run("sync");
    expect(stdout.match(/(?<=^ +)\S+/gm)).toEqual(["cloud-init"]);
  });

  test("is given a new key and address, and then needs no change", async () => {
    set(MOVED, "new");
    project.configureSsh({ ports: { [MOVED]: await guest.forwardTo(MOVED) } });
    const synced = await project.run("sync", "--write");
    expect(synced).toMatchObject({ code: 0, stdout: expect.stringContaining("1 synced") });

    project.configureSsh({ keys: ["old"] });
    expect(await project.run("status")).toMatchObject({ code: 1 });
    project.configureSsh({ keys: ["new"] });
    expect(await project.run("sync")).toMatchObject({ code: 0, stdout: "1 guest: 1 unchanged.\n" });
  });
});
