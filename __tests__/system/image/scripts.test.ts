import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "yaml";
import { debianRoot, newerDebianRoot } from "../../../rig/debian";
import { attempt } from "../../../rig/run";
import { freeBsdSteps } from "../../../templates/image/freebsd";
import { BUILD_TAG } from "../../../templates/image/guest-steps";
import { INSTALLER_FAILED, withBuildHooks } from "../../../templates/image/installer-hooks";
import { aptSteps, dnfSteps } from "../../../templates/image/linux";
import { stepCommand, stepScript } from "../../../templates/image/step";
import { chrootWith } from "../../support/image-chroot";

const KEY = `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIBuild+/ ${BUILD_TAG}`;
const PACKAGES = ["vim", "it's>=1;$(reboot)"];
const PIN = "datasource_list: [ VMware, None ]\n";
const freebsd = freeBsdSteps({ version: "14.5", firmware: "bios" });
const olderFreeBsd = freeBsdSteps({ version: "14.3", firmware: "efi" });
const filesNamed = (paths: string) =>
  Object.fromEntries(paths.match(/\S+/g)!.map((path) => [path, "from the build\n"]));
const succeeded = { code: 0, stderr: "" };

/** As bsdinstall splits it. */
function split(config: string) {
  const at = config.search(/^#!/m);
  return { preamble: config.slice(0, at), setup: config.slice(at) };
}

describe("shellcheck passes", () => {
  const scripts = Object.entries({ freebsd, aptSteps, dnfSteps }).flatMap(([os, steps]) => [
    ...(["awaitBoot", "listPackages", "seal"] as const).map((step) => [`${os} ${step}`, stepScript(steps[step])]),
    [`${os} install`, stepScript(steps.install(["vim"]))],
  ]);
  for (const step of ["patchBase", "checkDatasource"] as const) scripts.push([step, stepScript(freebsd[step]!)]);
  const runner = /^sh -c '(.*)'$/.exec(stepCommand(freebsd.powerOff))![1].replaceAll("'\\''", "'");
  const hooks = Object.entries(split(withBuildHooks("", KEY)));

  test.each([...scripts, ...hooks, ["seed", olderFreeBsd.seed(KEY)], ["runner", runner]])("%s", async (_, input) => {
    expect(await attempt("shellcheck", ["--shell=sh", "-"], { input })).toMatchObject({ code: 0, stdout: "" });
  });
});

describe("on a stand-in for FreeBSD", () => {
  const IDENTITY = `
    etc/hostid etc/machine-id etc/ssh/ssh_host_ed25519_key etc/ssh/ssh_host_rsa_key.pub entropy boot/entropy
    var/db/entropy/saved-entropy.1 var/db/dhclient.leases.vtnet0 etc/resolv.conf var/cache/nuageinit/user_data
    var/db/machine-id var/log/messages.0.bz2 root/.sh_history`;
  const image = {
    ...filesNamed(`${IDENTITY} var/log/messages`),
    "etc/rc.conf":
      'nuageinit_enable="YES"\nfirstboot_pkg_upgrade_enable="YES"\nifconfig_DEFAULT="SYNCDHCP accept_rtadv"\n',
    "etc/ssh/sshd_config": "#UsePAM yes\nSubsystem sftp internal-sftp\nPasswordAuthentication yes\nUsePAM no\n",
    "boot/loader.conf": 'console="comconsole,vidconsole"\n',
  };
  const standIns = {
    sysrc: `file=/etc/rc.conf; if [ "$1" = -f ]; then file=$2; shift 2; fi
      for pair; do echo "\${pair%%=*}=\\"\${pair#*=}\\"" >>"$file"; done`,
    mount: String.raw`printf 'tank/ROOT/default\t/\tzfs\trw\t0 0\nother/home\t/home\tzfs\trw\t0 0\n'`,
    pkg: `[ "$1" != install ] || { [ "$ASSUME_ALWAYS_YES" = yes ] && printf '%s\\n' "$@" >/installed; }`,
    ...Object.fromEntries(["cloud-init", "pw", "service", "sync", "zpool"].map((name) => [name, ""])),
  };
  const guestWith = (more = {}) => chrootWith(image, { ...standIns, ...more });
  const setting = async (guest: Awaited<ReturnType<typeof guestWith>>, files: string, names: string) =>
    (await guest.run(`for f in ${files}; do . $f; done; echo "${names.replace(/\w+/g, "$$$&")}"`)).stdout.trimEnd();

  test("the script seed and the cloud-config seed write the same files, and make no account", async () => {
    const guest = await guestWith();
    expect(await guest.run(olderFreeBsd.seed(KEY))).toMatchObject(succeeded);
    const { users, write_files, ...rest } = parse(freebsd.seed(KEY));
    expect({ users, rest, count: write_files.length }).toEqual({ users: [], rest: {}, count: 4 });
    for (const { path, content } of write_files) expect(guest.read(path)).toBe(content);

    const flags = await setting(guest, "/etc/rc.conf.d/sshd", "sshd_flags");
    expect(flags).toContain("-o PasswordAuthentication=no");
    expect(guest.read(/AuthorizedKeysFile=(\S+)/.exec(flags)![1])).toBe(`${KEY}\n`);
    const updaters = "firstboot_freebsd_update_enable firstboot_pkg_upgrade_enable";
    expect(await setting(guest, "/etc/rc.conf /etc/rc.conf.d/*", updaters)).toBe("NO NO");
  });

  test.each(["14.4", "14.10", "15.0"])("%s is given cloud-config", (version) => {
    expect(freeBsdSteps({ version, firmware: "bios" }).seed(KEY)).toMatch(/^#cloud-config\n/);
  });

  test("the build waits until rc has finished", async () => {
    const guest = await guestWith();
    guest.write("firstboot", "");
    const waiting = guest.run(stepScript(freebsd.awaitBoot));
    expect(await Promise.race([waiting, sleep(500, "waiting")])).toBe("waiting");
    rmSync(join(guest.root, "firstboot"));
    expect(await waiting).toMatchObject(succeeded);
  });

  test("packages are installed unasked, and the image's password logins are undone", async () => {
    const guest = await guestWith();
    expect(await guest.run(stepScript(freebsd.install(PACKAGES)))).toMatchObject(succeeded);
    expect(guest.read("installed")).toBe(
      ["install", "net/cloud-init", "open-vm-tools-nox11", ...PACKAGES, ""].join("\n"),
    );
    expect(guest.read("etc/ssh/sshd_config")).toBe("#UsePAM yes\nSubsystem sftp internal-sftp\n");
    await guest.run(stepScript(freebsd.listPackages));
    expect(guest.calls()).toContain("pkg query --all %n\t%v");
  });

  test("the seal leaves nothing that clones would share, and arms their first boot", async () => {
    const guest = await guestWith();
    guest.write("etc/rc.conf.d/sshd", 'sshd_rsa_enable="NO"\n');
    await guest.run(split(withBuildHooks("", KEY)).setup);
    rmSync(join(guest.root, "firstboot"));
    expect(await guest.run(stepScript(freebsd.seal))).toMatchObject(succeeded);

    expect(Object.keys(filesNamed(IDENTITY)).filter(guest.read)).toEqual([]);
    expect(guest.read("var/log/messages")).toBe("");
    expect(guest.read("firstboot")).toBe("");
    expect((await guest.run(`grep -rl -e ${BUILD_TAG} -e vtnet0 /etc /root /var`)).stdout).toBe("");
    expect(guest.list("etc/rc.conf.d")).toEqual(["sshd"]);
    expect(guest.read("etc/rc.conf.d/sshd")).toBe('sshd_rsa_enable="NO"\n');
    expect(guest.read("usr/local/etc/cloud/cloud.cfg.d/zz-netbox-vsphere.cfg")).toBe(PIN);

    const rc = (names: string) => setting(guest, "/etc/rc.conf /boot/loader.conf", names);
    expect(await rc("cloudinit_enable vmware_guestd_enable sshd_enable growfs_enable")).toBe("YES YES YES YES");
    expect(await rc("nuageinit_enable firstboot_freebsd_update_enable firstboot_pkg_upgrade_enable")).toBe("NO NO NO");
    expect(await rc("growfs_swap_size|zpool_reguid|ifconfig_DEFAULT|console")).toBe("0|tank||vidconsole,comconsole");
    expect(guest.calls()).toEqual(
      expect.arrayContaining([
        "cloud-init clean --logs --machine-id",
        "pw userdel freebsd -r",
        "pw usermod root -w no",
      ]),
    );
  });

  test("the seal needs neither ZFS nor the account freebsd", async () => {
    const guest = await guestWith({ mount: "echo /dev/gpt/rootfs / ufs rw 1 1", pw: '[ "$2" = root ]' });
    expect(await guest.run(stepScript(olderFreeBsd.seal))).toMatchObject(succeeded);
    expect(guest.calls().join()).not.toMatch(/zpool|userdel/);
    expect(await setting(guest, "/boot/loader.conf", "console")).toBe("efi,comconsole");
  });

  test("a seal that cannot lock root fails", async () => {
    const guest = await guestWith({ pw: "exit 67" });
    expect((await guest.run(stepScript(freebsd.seal))).code).toBe(67);
  });

  test("an installerconfig keeps its two parts, and lets the build in even if its script exits", async () => {
    const { preamble, setup } = split(withBuildHooks("PARTITIONS='da0 $&'\n#!/bin/sh\necho mine >/mine\nexit\n", KEY));
    const guest = await guestWith({ tail: "" });
    expect((await guest.run(`${preamble}\necho "$PARTITIONS"`)).stdout).toBe("da0 $&\n");
    expect(guest.read("dev/cuau0")).not.toContain(INSTALLER_FAILED);
    expect((await guest.run(`${preamble}\nexit 3`)).code).toBe(3);
    expect(guest.read("dev/cuau0")).toContain(INSTALLER_FAILED);

    expect(await guest.run(setup)).toMatchObject(succeeded);
    expect(guest.read("mine")).toBe("mine\n");
    expect(guest.read("etc/ssh/netbox_vsphere_build_key")).toBe(`${KEY}\n`);
    expect(await setting(guest, "/etc/rc.conf /etc/rc.conf.d/sshd", "sshd_enable ifconfig_vtnet0")).toBe(
      "YES SYNCDHCP",
    );
  });
});

describe.each([
  ["Debian", aptSteps, "systemctl enable open-vm-tools", "update-grub "],
  [
    "Rocky",
    dnfSteps,
    "systemctl enable vmtoolsd",
    "grubby --update-kernel=ALL --remove-args=console --args=console=tty0",
  ],
])("on a stand-in for %s", (_, steps, ...expectedCalls) => {
  const IDENTITY = `
    etc/ssh/ssh_host_ed25519_key var/lib/dbus/machine-id var/lib/systemd/random-seed var/lib/NetworkManager/secret_key
    etc/netplan/50-cloud-init.yaml etc/NetworkManager/system-connections/cloud-init-eth0.nmconnection
    var/lib/systemd/credential.secret var/lib/dhcpcd/duid var/lib/NetworkManager/internal-1-eth0.lease
    var/lib/dhcp/dhclient.eth0.leases var/log/journal/1234/system.journal etc/machine-id etc/resolv.conf var/log/secure`;
  const installer = `case " $* " in *" install "*) printf '%s\\n' "$@" >/installed ;; esac`;
  const guestWith = () =>
    chrootWith(
      {
        ...filesNamed(IDENTITY),
        "root/.ssh/authorized_keys": `${KEY}\n`,
        "etc/sysconfig/network-scripts/ifcfg-eth0": "# Created by cloud-init on instance boot\n",
        "etc/sysconfig/network-scripts/ifcfg-lo": "DEVICE=lo\n",
      },
      {
        ...Object.fromEntries(["cloud-init", "grubby", "sync", "update-grub", "usermod"].map((name) => [name, ""])),
        "apt-get": installer,
        dnf: installer,
        // These fail where a unit, an option or discard is missing.
        systemctl: '[ "$1" != stop ]',
        journalctl: "exit 1",
        fstrim: "exit 1",
        "dpkg-query": String.raw`printf 'installed vim\t9\nconfig-files nano\t7\n'`,
        rpm: String.raw`printf 'vim\t9\n'`,
      },
    );

  test("packages are installed and listed", async () => {
    const guest = await guestWith();
    expect(await guest.run(stepScript(steps.install(PACKAGES)))).toMatchObject(succeeded);
    expect(guest.read("installed")!.split("\n").slice(-5)).toEqual(["cloud-init", "open-vm-tools", ...PACKAGES, ""]);
    expect((await guest.run(stepScript(steps.listPackages))).stdout).toBe("vim\t9\n");
  });

  test("the seal leaves nothing that clones would share", async () => {
    const guest = await guestWith();
    expect(await guest.run(stepScript(steps.seal))).toMatchObject(succeeded);
    expect(Object.keys(filesNamed(IDENTITY)).filter(guest.read)).toEqual([]);
    expect(guest.read("etc/machine-id")).toBe("");
    expect(guest.list("root/.ssh")).toEqual([]);
    expect(guest.list("etc/sysconfig/network-scripts")).toEqual(["ifcfg-lo"]);
    expect(guest.read("etc/cloud/cloud.cfg.d/zz-netbox-vsphere.cfg")).toBe(PIN);
    expect(guest.calls()).toEqual(expect.arrayContaining([...expectedCalls, "usermod --password * root"]));
  });
});

test.each([
  ["12", debianRoot],
  ["13", newerDebianRoot],
])("the schema of Debian %s's cloud-init accepts the Linux seed", async (_, root) => {
  const validate =
    "import sys, yaml; from cloudinit.config import schema; " +
    "schema.validate_cloudconfig_schema(yaml.safe_load(sys.stdin), schema.get_schema(), strict=True)";
  const outcome = await attempt("chroot", [await root(), "python3", "-B", "-c", validate], {
    input: aptSteps.seed(KEY),
  });
  expect(outcome).toMatchObject(succeeded);
});
