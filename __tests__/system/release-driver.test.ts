import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { buildCommand } from "../../lib/cli/image/build";
import { releaseCommand } from "../../lib/cli/image/release";
import { digestOf, listedDigest } from "../../lib/image/download/digest";
import { type ReleaseRecipe, writeReleaseKit } from "../../lib/image/media";
import { FreeBsdSandbox } from "../support/freebsd-sandbox";
import { runCommand } from "../support/run-command";

/** Reads its configuration as release.sh does. Its "disk" lists what a real build would have depended on. */
const RELEASE_SH = `
  set -e
  . "$2"
  mkdir "$CHROOTDIR/tmp"
  buildenv_setup
  . "$MAKE_CONF"
  test -s "$CHROOTDIR$VSPHERECONF"
  echo "py311-cloud-init 25.1" >"$CHROOTDIR/tmp/vsphere.packages"
  objects=$CHROOTDIR/usr/obj/usr/src/$TARGET.$TARGET_ARCH/release
  mkdir -p "$objects"
  exec >"$objects/\${DISK_NAME-vsphere.$VSPHERE_FSLIST.$VSPHERE_FORMAT}"
  cat "$CHROOTDIR/usr/src/motd" "$CHROOTDIR/usr/src/sys/amd64/conf/$KERNEL"
  echo "epoch=$SOURCE_DATE_EPOCH no_clean=$NO_CLEAN"
  eval "$ALSO"
`;
const patch = (from: string, to: string) => `--- a/motd\n+++ b/motd\n@@ -1 +1 @@\n-${from}\n+${to}\n`;
const reproducible = { reproducible: true, packageRepository: { url: "https://pkg.example.org/release_5" } };

/** A FreeBSD host with a kit for a repository whose branch has since moved on. */
async function buildHost(recipe: Partial<ReleaseRecipe> = {}, standIns = {}, makefile = "VMFSLIST?= ufs zfs\n") {
  const host = new FreeBsdSandbox({
    uname: "echo FreeBSD",
    id: "echo 0",
    mount: "",
    chflags: "",
    chroot: "",
    diffoscope: 'echo "they differ" >"$2"; false',
    sha256: 'echo "SHA256 ($1) = $(/usr/bin/env PATH=/usr/bin:/bin sha256sum "$1" | cut -c 1-64)"',
    ...standIns,
  });
  host.write("origin/release/release.sh", RELEASE_SH);
  host.write("origin/release/Makefile.vm", makefile);
  host.write("origin/sys/conf/newvers.sh", 'TYPE="FreeBSD"\nREVISION="14.5"\n');
  host.write("origin/sys/amd64/conf/GENERIC", "ident GENERIC\n");
  host.write("origin/motd", "pinned\n");
  host.write("WEB", "ident WEB\n");
  host.write("z.diff", patch("pinned", "patched"));
  host.write("a.diff", patch("patched", "patched twice"));
  const history = `cd origin && git init -q && git config user.name test && git config user.email test@example.org
    git add . && git commit -qm pinned && git rev-parse HEAD && echo later >motd && git commit -qam later`;
  const commit = host.run(history, { GIT_COMMITTER_DATE: "1700000000 +0000" }).stdout.trim();
  await writeReleaseKit(
    { commit, name: "web", repository: host.path("origin"), workFolder: host.path("work"), ...recipe },
    { output: host.path("my kit"), baseFolder: host.root },
  );
  return { host, commit, build: (env = {}) => host.run("'./my kit/build.sh' out", env) };
}

test("builds the pinned commit with the patches in order and the user's kernel", async () => {
  const { host, commit, build } = await buildHost({ patches: ["z.diff", "a.diff"], kernelConfig: "WEB" });
  const { status, stdout, stderr } = build();
  expect({ status, stderr }).toMatchObject({ status: 0 });
  expect(host.read("out/web.raw")).toBe("patched twice\nident WEB\nepoch= no_clean=\n");
  expect(listedDigest(host.read("out/CHECKSUM.SHA256")!, "web.raw")).toBe(await digestOf(host.path("out/web.raw")));
  expect(host.read("out/web.raw.packages")).toBe("py311-cloud-init 25.1\n");
  expect(host.read("out/image-source")).toContain(`commit ${commit}\n`);
  expect(stdout).toContain("image build web.raw --checksum CHECKSUM.SHA256 --os freebsd --os-version 14.5 --sealed");
  expect(readdirSync(host.path("work"))).toEqual([".netbox-vsphere", "conf"]);
});

test("`image build` packs what the command's kit builds, as the driver says to", async () => {
  const { host, commit } = await buildHost();
  const recipe = { commit, repository: host.path("origin"), workFolder: host.path("work"), kernelConfig: "../WEB" };
  host.write("recipes/release.json", JSON.stringify(recipe));
  await runCommand(releaseCommand(), "--recipe", host.path("recipes/release.json"), "--out", host.path("kit"));

  const bootable = Buffer.alloc(2 ** 20);
  bootable.writeUInt16BE(0x55aa, 510);
  writeFileSync(host.path("bootable"), bootable);
  const { stdout } = host.run("kit/build.sh", { ALSO: 'cp "$ROOT/bootable" "$objects/vsphere.zfs.raw"' });
  const [disk, , checksum, ...flags] = /image build (.*)/.exec(stdout)![1].split(" ");
  const inOutput = (name: string) => host.path(`kit/output/${name}`);
  const args = [inOutput(disk), "--checksum", inOutput(checksum), ...flags, "--out", host.path("images"), "--json"];
  const built = JSON.parse((await runCommand(buildCommand(), ...args)).stdout);
  expect(existsSync(built.ova)).toBe(true);
  expect(JSON.stringify(built)).toContain("py311-cloud-init");
});

test("finds the disk under FreeBSD 13's name, and refuses ZFS there before building", async () => {
  const ufs = await buildHost({ filesystem: "ufs" }, {}, "VMFORMATS?= raw\n");
  expect(ufs.build({ DISK_NAME: "vsphere.raw" }).status).toBe(0);
  const zfs = await buildHost({}, {}, "VMFORMATS?= raw\n");
  expect(zfs.build().stderr).toContain("builds no ZFS images");
});

test("reproducible mode builds twice from nothing, at the commit's time", async () => {
  const { host, build } = await buildHost(reproducible);
  const { stdout } = build({ NO_CLEAN: "yes", ALSO: 'ls "$CHROOTDIR/tmp/frozen-repository"; echo >>"$ROOT/builds"' });
  expect(stdout).toContain("Both builds gave the same disk.");
  expect(host.read("builds")).toBe("\n\n");
  expect(host.read("out/web.raw")).toBe("pinned\nident GENERIC\nepoch=1700000000 no_clean=\nfrozen.conf\n");
  expect(host.calls().join()).not.toContain("diffoscope");
});

test("builds that differ go to diffoscope, and give nothing to pack", async () => {
  const { host, build } = await buildHost(reproducible);
  expect(build({ ALSO: "echo $$" })).toMatchObject({ status: 1, stderr: expect.stringContaining("builds differ") });
  expect(readdirSync(host.path("out"))).toEqual(["differences.txt", "first.raw", "second.raw"]);
});

test.each([
  ["another OS", {}, { uname: "echo Linux" }, {}, "runs only on FreeBSD"],
  ["a user other than root", {}, { id: "echo 1001" }, {}, "needs root"],
  ["an unknown commit", { commit: "1".repeat(40) }, {}, {}, "Cannot fetch the commit"],
  ["a patch that does not apply", { patches: ["a.diff"] }, {}, {}, "patches/001-a.diff does not apply"],
  ["a failing release.sh", {}, {}, { ALSO: "false" }, "release.sh failed"],
  ["a release.sh that succeeds without a disk", {}, {}, { DISK_NAME: "other" }, "made no disk"],
])("leaves no output and no lock after %s", async (_, recipe, standIns, env, message) => {
  const { host, build } = await buildHost(recipe, standIns);
  expect(build(env)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  expect(["out", "work/lock"].filter((path) => existsSync(host.path(path)))).toEqual([]);
});

test("a failed build does not get in the way of the next", async () => {
  const { build } = await buildHost({ patches: ["z.diff"] });
  expect([build({ ALSO: "false" }).status, build().status]).toEqual([1, 0]);
});

test.each([
  ["a work folder that is not its own", ["work/chroot/data"], {}, "holds other files"],
  ["an earlier output", ["out/web.raw"], {}, "out exists"],
  ["another build's work", ["work/.netbox-vsphere", "work/lock/x", "work/draft/data"], {}, "Another build"],
  [
    "a chroot with something mounted",
    ["work/.netbox-vsphere", "work/chroot/dev/data"],
    { mount: 'echo "devfs $(realpath "$ROOT")/work/chroot/dev devfs rw 0 0"' },
    "Unmount",
  ],
])("deletes nothing in %s", async (_, files, standIns, message) => {
  const { host, build } = await buildHost({}, standIns);
  for (const file of files) host.write(file, "precious");
  expect(build().stderr).toContain(message);
  expect(files.map((file) => host.read(file))).toEqual(files.map(() => "precious"));
});
