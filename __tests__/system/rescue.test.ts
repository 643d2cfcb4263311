import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { rescueCommand } from "../../lib/cli/image/rescue";
import { digestOf } from "../../lib/image/download/digest";
import { buildRescueIso } from "../../lib/image/media";
import { readIsoFile } from "../../lib/image/media/iso-contents";
import { sha512Crypt } from "../../lib/image/media/sha512-crypt";
import { readVolume } from "../../lib/image/media/volume";
import { makeInstallerIso, makeMfsbsdIso } from "../support/freebsd-iso";
import { keyOf, rescueRecipe } from "../support/media-recipes";
import { runCommand } from "../support/run-command";

const ROOT = resolve(__dirname, "../..");
const INVENTORY = join(ROOT, "__tests__/fixtures/keyed-inventory.json");
const fleet = {
  datacenter: "dc-01",
  templates: { freebsd13: "freebsd13_template", freebsd14: "freebsd14_template" },
  guest: {
    users: [
      { name: "admin", sshKeys: [keyOf("admin")] },
      { name: "visitor", sshKeys: [keyOf("visitor")], sudo: false },
    ],
    routes: [{ to: "10.0.0.0/8" }],
    byOs: { freebsd14: { nameservers: ["192.0.2.53"] } },
  },
};

let folder: string;
beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "rescue-"));
  const app = `
    import { App } from ${JSON.stringify(require.resolve("cdktf"))};
    import { FleetStack, loadInventory } from ${JSON.stringify(join(ROOT, "lib"))};
    const app = new App();
    new FleetStack(app, "fleet", {
      ...${JSON.stringify(fleet)},
      inventory: loadInventory(${JSON.stringify(INVENTORY)}),
      perVm: ({ id }) => ({ guest: { hostname: "host-" + id } }),
      adopt: [2042],
    });
    app.synth();`;
  await writeFile(join(folder, "main.ts"), app);
  await writeFile(join(folder, "cdktf.json"), JSON.stringify({ app: `"${ROOT}/node_modules/.bin/tsx" main.ts` }));
});
afterAll(() => rm(folder, { recursive: true, force: true }));

const rescue = (...args: string[]) => runCommand(rescueCommand(), "--project", folder, "--json", ...args);

test("remasters mfsBSD for a VM as the user's app plans it", async () => {
  const source = await makeMfsbsdIso(folder, { "boot/loader.conf.local": 'mfsbsd.rootpw="mfsroot"\nbeastie="no"\n' });
  const output = join(folder, "mail1.iso");
  await writeFile(join(folder, "key.pub"), `\ufeff# laptop\r\n${keyOf("laptop")}\r\n`);
  const flags = ["--iso", source.path, "--checksum", await digestOf(source.path), "--ssh-key", join(folder, "key.pub")];
  const { stdout, stderr } = await rescue("mail1.example.org", "--out", output, ...flags);

  const passwordFile = `${output}.password`;
  expect(JSON.parse(stdout)).toEqual({ path: output, passwordFile, addresses: ["192.0.2.41", "198.51.100.41"] });
  expect(await readVolume(output)).toEqual(await readVolume(source.path));

  const loaderConf = (await readIsoFile(output, "/boot/loader.conf"))!;
  expect(loaderConf.split("\n")).toEqual(
    expect.arrayContaining([
      'mfs_name="/mfsroot"',
      'mfsbsd.hostname="host-2041"',
      'mfsbsd.nameservers="192.0.2.53"',
      'mfsbsd.defaultrouter="192.0.2.1"',
      'mfsbsd.ifconfig_nic0_mac="00:50:56:00:14:00"',
      'mfsbsd.ifconfig_nic0="inet 192.0.2.41/24"',
    ]),
  );
  expect(await readIsoFile(output, "/boot/loader.conf.local")).toBe('beastie="no"\n');

  const script = (await readIsoFile(output, "/rescue.sh"))!;
  expect(["admin", "laptop", "visitor"].filter((owner) => script.includes(keyOf(owner)))).toEqual(["admin", "laptop"]);
  expect(script).toContain("-net 10.0.0.0/8 192.0.2.1");

  const password = (await readFile(passwordFile, "utf8")).trim();
  const hash = /rootpwhash="(.*)"/.exec(loaderConf)![1].replaceAll("%", "$");
  expect(sha512Crypt(password, hash)).toBe(hash);
  expect(stdout + stderr + (await readFile(output, "latin1"))).not.toContain(password);
});

test("an adopted VM needs its real MAC", async () => {
  const output = join(folder, "conf");
  await expect(rescue("2042", "--out", output)).rejects.toThrow("Give it with --mac vmx0=<MAC>");
  await expect(rescue("2042", "--out", output, "--mac", "em0=1")).rejects.toThrow(/no interface "em0".*is no MAC/s);
  await rescue("2042", "--out", output, "--mac", "vmx0=00-50-56-9A-12-34");
  expect(await readFile(join(output, "loader.conf"), "utf8")).toContain('nic0_mac="00:50:56:9a:12:34"');
});

test("refuses an ISO that would ignore the password", async () => {
  const build = ({ path }: { path: string }) =>
    buildRescueIso(rescueRecipe, { source: path, output: join(folder, "refused.iso"), allowUnverified: true });
  const mini = await makeMfsbsdIso(folder, { "boot/loader.conf": 'mfs_load="YES"\nmfs_type="mfs_root"\n' });
  await expect(build(mini)).rejects.toThrow("mini edition");
  await expect(build(await makeInstallerIso(folder))).rejects.toThrow("is not an mfsBSD ISO");
});
