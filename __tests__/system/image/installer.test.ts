import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildImage, type ImageRecipe } from "../../../lib/image";
import { readIsoFile } from "../../../lib/image/media/iso-contents";
import { run } from "../../../rig/run";
import { STEP_SUCCEEDED } from "../../../templates/image/step";
import { makeInstallerIso } from "../../support/freebsd-iso";
import { bootSectorDisk } from "../../support/image-disks";
import { scratchWith, withStandIns } from "../../support/image-scratch";

// No FreeBSD can boot here, so QEMU and ssh are stand-ins that keep what they are given. All else is real.
const QEMU = `
echo "$*" >>"$here/boots"
for arg; do case $arg in *file=*.iso) cp "\${arg#*file=}" "$here/medium.iso" ;; esac; done
case $* in *-no-reboot*) exit ;; esac
echo "FreeBSD/amd64 (freebsd) (ttyu0)"
until [ -e "$here/off" ]; do sleep 0.1; done`;

const SSH = `
[ -e "$here/tried" ] || { touch "$here/tried"; exit 255; }
until [ -e "$here/medium.iso" ]; do sleep 0.1; done
cat >"$here/step"
cat "$here/step" >>"$here/steps"
if grep -q "pkg query" "$here/step"; then printf 'Welcome to FreeBSD\\nvim\\t9.1\\n'; fi
if grep -q "^freebsd-version" "$here/step"; then echo 14.5-RELEASE-p2; fi
if grep -q "^fail" "$here/step"; then echo "no such thing" >&2; exit 3; fi
if grep -q "^reboot" "$here/step"; then exit 255; fi
echo "${STEP_SUCCEEDED}"
case $* in *halt*) touch "$here/off"; exit 255 ;; esac`;

async function build(recipe: ImageRecipe, guestProxy?: string) {
  const outputFolder = scratchWith();
  return withStandIns({ "qemu-system-x86_64": QEMU, ssh: SSH }, async (folder) => {
    const options = { outputFolder, allowUnverified: true, accelerator: "tcg", guestProxy } as const;
    const built = await buildImage({ os: "freebsd", ...recipe }, options).catch((error) => {
      expect(readdirSync(outputFolder)).toEqual([]);
      throw error;
    });
    const kept = (name: string) => readFileSync(join(folder, name), "utf8");
    return {
      ...built,
      medium: join(folder, "medium.iso"),
      boots: kept("boots").trimEnd().split("\n"),
      steps: kept("steps"),
    };
  });
}

const isoWith = async (config?: string) =>
  (await makeInstallerIso(scratchWith(), { "etc/installerconfig": config })).path;

test("an installer ISO is booted once, and what it installed is then provisioned and sealed", async () => {
  const source = await isoWith("PARTITIONS=da0\n#!/bin/sh\necho mine\n");
  const { boots, medium, steps, record } = await build({ source, packages: ["vim"], scripts: [{ text: "echo tune" }] });

  expect(boots).toEqual([expect.stringMatching(/cdrom.*-no-reboot/), expect.not.stringMatching(/\.iso|-no-reboot/)]);
  expect(await readIsoFile(medium, "/etc/installerconfig")).toMatch(
    /\nPARTITIONS=da0\n#!\/bin\/sh\n.*ssh-ed25519 \S+ netbox-vsphere-build.*\necho mine\n$/s,
  );
  expect(steps).toMatch(
    /-e \/firstboot.*update install.*pkg install .* vim\n.*echo tune.*route_info.*pkg query.*pw usermod root/s,
  );
  expect(record).toMatchObject({ hardware: { diskGiB: 10 }, packages: [{ name: "vim", version: "9.1" }] });
  expect(record.patchLevel).toBe("14.5-RELEASE-p2");
});

test.each([
  [undefined, "has no /etc/installerconfig"],
  ["PARTITIONS=da0\n#!/usr/libexec/flua\n", "must start with #!/bin/sh"],
])("an ISO with the installerconfig %j is refused", async (config, message) => {
  await expect(build({ source: await isoWith(config) })).rejects.toThrow(message);
});

describe("a cloud image", () => {
  const recipe = { source: bootSectorDisk(""), osVersion: "14.3" };

  test("is given a seed that the first nuageinit can read and run, and a proxy that is kept nowhere", async () => {
    const { medium, steps, boots, recordFile } = await build(recipe, "http://me:s3cret@proxy.example.org:3128");
    expect(readFileSync(medium).toString("latin1", 0x8028, 0x8048).trim()).toBe("cidata");
    expect(await run("bsdtar", ["-tvf", medium])).toMatch(/^-r-xr-xr-x .* user-data$/m);
    expect(await readIsoFile(medium, "/user-data")).toMatch(/^#!\/bin\/sh\n/);
    expect(steps).toContain("http://me:s3cret@proxy.example.org:3128/\n#!/bin/sh");
    expect(boots.join() + readFileSync(recordFile, "utf8")).not.toContain("s3cret");
  });

  test.each([
    ["fail", "Running script 1 failed with status 3:\n  no such thing\nIts console ended with:\n  FreeBSD/amd64"],
    ["reboot", "Running script 1 lost the guest"],
  ])("whose script does %j ends the build", async (text, message) => {
    await expect(build({ ...recipe, scripts: [{ text }] })).rejects.toThrow(message);
  });
});

test("a recipe can leave the base system unpatched", async () => {
  const { steps } = await build({ source: await isoWith("PARTITIONS=da0\n"), patchBase: false });
  expect(steps).toContain("pkg install");
  expect(steps).not.toContain("freebsd-update ");
});
