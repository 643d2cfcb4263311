import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { parse } from "yaml";
import { Ssh, type Login, type SshOutcome } from "../../lib/ssh/ssh";
import { onPath } from "../../rig/prerequisites";
import { FreeBsdDisks, MIB } from "./scratch-disks";
import { FREEBSD_SSHD_CONFIG } from "./scratch-guest";

const SUDOERS = "usr/local/etc/sudoers.d/90-cloud-init-users";
const from = (file: string) => `. '${join(__dirname, file)}'`;
const modelled = (file: string, names: string) =>
  Object.fromEntries(names.split(" ").map((name) => [name, `${from(file)}\nstand_in_${name} "$@"`]));

const STAND_INS = {
  ...modelled("freebsd-commands.sh", "ifconfig route sshd uname"),
  ...modelled("freebsd-sync-commands.sh", "pw getent id chroot visudo hostname daemon sysctl ping arp ndp"),
  service: `[ "$1" != growfs ] || wc -c <"$ROOT/dev/da0" >"$ROOT/state/da0.used"
    ${from("freebsd-commands.sh")}\nstand_in_service "$@"`,
  gpart: `if [ "$*" = show ]; then ${from("freebsd-sync-commands.sh")}; show_boot_disk; exit; fi
    ${from("freebsd-disk-commands.sh")}\nstand_in_gpart "$@"`,
  // A second lasts a twentieth of one.
  sleep: `exec ${onPath("sleep")} 0.05`,
  sudo: "",
  sync: "",
  resolvconf: "",
};

/** A FreeBSD guest made of stand-ins, which boots from a VM's guestinfo and can then be logged in to. */
export class ScratchRunningGuest extends FreeBsdDisks {
  constructor(macs: string[]) {
    super(STAND_INS);
    for (const tool of ["readlink", "tail", "uniq"]) symlinkSync(onPath(tool)!, this.path(`bin/${tool}`));
    this.setNics(macs);
    this.write("state/routes", "");
    this.write("state/boottime", "0");
    this.write("state/da0.used", `${64 * MIB}`);
    this.write("state/zroot.imported", "1");
    this.write("etc/rc.conf", 'ifconfig_DEFAULT="DHCP inet6 accept_rtadv"\n');
    this.write("etc/ssh/sshd_config", FREEBSD_SSHD_CONFIG);
    this.write("etc/ssh/ssh_host_ed25519_key.pub", "ssh-ed25519 AAAAhost root@guest\n");
    // What the bootstrap sets on the root pool is not looked at here.
    this.write("bin/zpool", this.read("bin/zpool")!.replace("\nstand_in", '\n[ "$1" != set ] || exit 0\nstand_in'));
  }

  setNics(macs: string[]) {
    this.write("state/nics", macs.map((mac, index) => `vmx${index} ${mac}\n`).join(""));
  }

  /** Does what cloud-init would, and runs the bootstrap. */
  firstBoot(extraConfig: Record<string, string>) {
    const metadata = JSON.parse(Buffer.from(extraConfig["guestinfo.metadata"], "base64").toString());
    const userData = gunzipSync(Buffer.from(extraConfig["guestinfo.userdata"], "base64")).toString();
    const [cloudConfig, script] = userData.split("\r\n").filter((part) => part.startsWith("#"));
    const { users, groups = [] } = parse(cloudConfig, { version: "1.1" });
    const lines = (each: (user: any) => string[]) => `${users.flatMap(each).join("\n")}\n`;

    this.write("var/lib/cloud/data/instance-id", `${metadata["instance-id"]}\n`);
    this.write("var/lib/cloud/instance/.keep", "");
    this.write(
      "etc/master.passwd",
      `root::/bin/sh\n${lines((u) => [`${u.name}:${u.hashed_passwd ?? "*"}:${u.shell}`])}`,
    );
    const members = lines((u) => (u.groups?.split(",") ?? []).map((group) => `${group}:${u.name}`));
    this.write("etc/group", ["wheel", ...groups].map((group) => `${group}:\n`).join("") + members);
    this.write(
      SUDOERS,
      lines((u) => (u.sudo ? [`# User rules for ${u.name}`, `${u.name} ${u.sudo}`] : [])),
    );
    for (const { name, ssh_authorized_keys = [] } of users) {
      this.write(`home/${name}/.ssh/authorized_keys`, ssh_authorized_keys.map((key) => `${key}\n`).join(""));
    }
    this.run(this.confine(script), { TMPDIR: this.path("tmp") });
    this.write("var/lib/cloud/instance/boot-finished", "");
    return this.text("var/log/bootstrap.status").trimEnd();
  }

  /** Loses all that runs, and starts it again from the files, with the NICs in this order. */
  reboot(macs: string[]) {
    if (existsSync(this.path("var/lib/netbox-vsphere/pending")))
      process.kill(Number(this.read("state/daemon")), "SIGKILL");
    for (const name of ["sshd", "asked", "vmx0", "vmx1", "vmx2", "vmx3"])
      rmSync(this.path(`state/${name}`), { force: true });
    this.setNics(macs);
    this.write("state/routes", "");
    const rc = `. /etc/rc.conf; hostname "$hostname"
      for nic in $(ifconfig -l ether); do service netif start "$nic"; done; service routing start; service sshd start
      for script in /usr/local/etc/rc.d/*; do (set -- faststart; . "$script"); done`;
    this.run(this.confine(rc), { TMPDIR: this.path("tmp") });
  }

  /** What sshd and sudo would make of a login by someone who holds these keys. */
  async login({ address, port, user }: Login, keys: string[], script: string): Promise<SshOutcome> {
    const listens = /^Port (\d+)/m.exec(this.read("state/sshd") ?? "")?.[1] === String(port);
    if (!listens || !this.addresses.includes(address))
      return { stdout: "", stderr: "timed out", refusal: "unreachable" };
    if (!keys.some((key) => this.keysOf(user).includes(key))) return { stdout: "", stderr: "", refusal: "denied" };
    if (!this.sudoers.includes(`${user} ALL=(ALL) NOPASSWD:ALL`)) {
      return { stdout: "", stderr: "sudo: a password is required" };
    }
    const child = spawn("/bin/sh", ["-c", 'eval "$(cat)"'], {
      env: { PATH: this.path("bin"), ROOT: this.root, TMPDIR: this.path("tmp") },
    });
    child.stdin.end(this.confine(script));
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    return { stdout: stdout.replaceAll(this.root, ""), stderr };
  }

  /** Each NIC's, in the order of their numbers. */
  get addresses(): string[] {
    return [0, 1, 2, 3].flatMap((nic) => this.text(`state/vmx${nic}`).match(/(?<=^inet6? )\S+/gm) ?? []);
  }

  get sudoers(): string[] {
    return this.text(SUDOERS).match(/^\w.*/gm) ?? [];
  }

  keysOf(user: string): string[] {
    return this.text(`home/${user}/.ssh/authorized_keys`).split("\n").filter(Boolean);
  }

  /** All that a sync may change, but for the disks. */
  get everything() {
    const files = "etc/rc.conf etc/resolv.conf etc/ssh/sshd_config state/sshd state/routes state/hostname".split(" ");
    const sorted = (file: string) => this.text(file).split("\n").sort();
    return {
      ...Object.fromEntries(files.map((file) => [file, sorted(file)])),
      accounts: [sorted("etc/master.passwd"), sorted("etc/group"), this.sudoers, this.keysOf("admin")],
      addresses: this.addresses,
    };
  }
}

/** Reaches scratch guests, and nothing else. */
export class ScratchSsh extends Ssh {
  constructor(
    private readonly guests: ScratchRunningGuest[],
    public keys: string[],
  ) {
    super();
  }

  override async userAt() {
    return { name: "local", isStated: false };
  }

  override async runAsRoot(login: Login, script: string): Promise<SshOutcome> {
    const guest = this.guests.find(({ addresses }) => addresses.includes(login.address));
    return guest?.login(login, this.keys, script) ?? { stdout: "", stderr: "timed out", refusal: "unreachable" };
  }
}
