import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildImage, type BuiltImage } from "../../../lib/image";
import { attempt, run } from "../../../rig/run";
import { debianCloudImage } from "../../support/debian-cloud-image";
import { vm } from "../../support/fleet";
import { askClone } from "../../support/image-clone";
import { deployFrom, holding, libraryItems } from "../../support/image-library";
import { hash, Mirror } from "../../support/image-mirror";
import { scratchWith } from "../../support/image-scratch";
import { signWithNewKey } from "../../support/image-signer";
import { Lab } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const FILE = "/bookworm/latest/debian-12-generic-amd64.qcow2";
const SCRIPT = "greet >/etc/greeting\necho 'ssh-ed25519 AAAA kept' >>/root/.ssh/authorized_keys\n";

const outputFolder = scratchWith();
let mirror: Mirror;
let built: BuiltImage;
let source: { digest: string; signer: string };

beforeAll(async () => {
  const image = readFileSync(await debianCloudImage());
  const digest = hash(image, "sha512");
  const list = `${digest}  debian-12-generic-amd64.qcow2\n`;
  const { keys, detached, fingerprint } = await signWithNewKey(list);
  source = { digest: `sha512:${digest}`, signer: fingerprint };
  mirror = await Mirror.start({ [FILE]: image, "/bookworm/latest/SHA512SUMS": list, "/sig": detached, "/keys": keys });
  mirror.cuts[FILE] = [100_000_000];

  const signature = { location: `${mirror.url}/sig`, keys: `${mirror.url}/keys`, fingerprints: [fingerprint] };
  built = await buildImage(
    {
      source: "debian-12",
      mirror: mirror.url,
      signature,
      packages: ["greeter"],
      scripts: [{ text: SCRIPT }],
      diskGiB: 2,
    },
    { outputFolder, cacheFolder: scratchWith(), isolateGuest: true, keepDisk: true, memoryMiB: 1024 },
  );
});
afterAll(() => mirror?.stop());

test("the cut download was resumed, and only the results are left", () => {
  expect(mirror.rangesOf(FILE)).toEqual([undefined, expect.stringMatching(/^bytes=[1-9]/)]);
  expect(readdirSync(outputFolder)).toEqual(["ova", "ova.json", "qcow2", "vmdk"].map((end) => `debian-12.${end}`));
});

test("the record holds the source's digest, the recipe and the packages", () => {
  const record = JSON.parse(readFileSync(built.recordFile, "utf8"));
  expect(record.source).toEqual({ location: mirror.url + FILE, verifiedBy: "signature", ...source });
  expect(record.recipe).toEqual({
    source: "debian-12",
    sealed: false,
    packages: ["greeter"],
    scripts: [{ name: "script 1", digest: `sha256:${hash(SCRIPT)}` }],
  });
  expect(record.packages).toContainEqual({ name: "open-vm-tools", version: "2:12.0-1" });
  expect(record.packages).toContainEqual({ name: "cloud-init", version: expect.stringMatching(/^22\./) });
});

test("the VMDK equals the sealed disk", async () => {
  expect(await run("qemu-img", ["compare", built.disk!, built.vmdk])).toContain("Images are identical");
});

test("the sealed disk is clean, and holds no identity, no build key and no trace of the build's network", async () => {
  const raw = join(scratchWith(), "disk.raw");
  await run("qemu-img", ["convert", "-O", "raw", built.disk!, raw]);
  const root = `${raw}?offset=${2 ** 20}`;
  const ask = (request: string) => run("debugfs", ["-R", request, root]);
  const names = async (folder: string) => (await ask(`ls -p ${folder}`)).match(/[^/]*[^/.](?=\/\d*\/$)/gm) ?? [];

  expect((await attempt("e2fsck", ["-n", root])).stdout).toMatch(/: clean,/);
  expect(await ask("stat /etc/machine-id")).toContain("Size: 0\n");
  expect(await names("/etc/ssh")).toContain("sshd_config");
  expect((await names("/etc/ssh")).join()).not.toContain("ssh_host");
  expect(await names("/var/lib/systemd")).not.toContain("random-seed");
  expect(await names("/var/lib/cloud")).not.toContain("instances");
  expect(await names("/var/log/journal")).toEqual([]);
  expect(await names("/etc/netplan")).toEqual([]);
  expect(await names("/root")).not.toContain(".netbox-vsphere-step");
  expect(await ask("cat /root/.ssh/authorized_keys")).toBe("ssh-ed25519 AAAA kept\n");
  expect(await ask("cat /etc/shadow")).toMatch(/^root:\*:/);
  expect(await ask("cat /etc/passwd")).not.toMatch(/^debian:/m);
});

test("two clones set themselves up from guestinfo, each with host keys and a machine id of its own", async () => {
  const questions = {
    hostKey: "cut -d ' ' -f 2 /etc/ssh/ssh_host_ed25519_key.pub",
    machineId: "cat /etc/machine-id",
    hostname: "hostname",
    datasource: "cat /var/lib/cloud/instance/datasource",
    greeting: "cat /etc/greeting",
    tools: "systemctl is-enabled open-vm-tools",
    consoles: "cat /sys/class/tty/console/active",
    rootMiB: "df -m --output=size / | tail -n 1",
  };
  const one = await askClone(built.vmdk, "one", questions);
  const two = await askClone(built.vmdk, "two", questions);

  for (const [hostname, clone] of Object.entries({ one, two })) {
    expect(clone).toMatchObject({
      hostKey: expect.stringMatching(/^AAAA/),
      machineId: expect.stringMatching(/^[\da-f]{32}$/),
      hostname,
      datasource: expect.stringMatching(/^DataSourceVMware/),
      greeting: "hello",
      tools: "enabled",
      // The last is the main one.
      consoles: "ttyS0 tty0",
    });
    expect(Number(clone.rootMiB)).toBeGreaterThan(2800);
  }
  expect(two.hostKey).not.toBe(one.hostKey);
  expect(two.machineId).not.toBe(one.machineId);
});

describeWithProviders("the built OVA in the simulated vCenter", () => {
  const lab = Lab.per("test");

  test("is uploaded whole and cloned", async () => {
    await lab.vcenter.command("create-library", { name: "templates" });
    await deployFrom(lab, built.ova, [vm(1, { custom_fields: { server_os: "debian12" } })]);
    await lab.workspace.apply();

    expect(Object.values(await libraryItems(lab))).toEqual([holding(built.vmdk)]);
    expect(await lab.vcenter.vm("vm1")).toMatchObject({
      guestId: "debian11_64Guest",
      power: "poweredOn",
      scsiTypes: ["pvscsi"],
      disks: [{ sizeGib: 10, thin: true }],
    });
    await lab.expectSettled();
  });
});
