import { symlinkSync } from "node:fs";
import { join } from "node:path";
import type { GuestDefaults, Host } from "../../lib/guest";
import { onPath } from "../../rig/prerequisites";
import { linksOf, routesOf } from "../../templates/links";
import { FreeBsdSandbox } from "./freebsd-sandbox";
import { renderGuest } from "./guests";

const SYSTEM_PATH = /(?<![\w}.!/])\/(?=(?:etc|var|usr|run|s?bin|dev\/ttyv0)\b)/g;

/** A scratch root in which a guest's bootstrap runs, after what cloud-init would have done. */
export class ScratchGuest extends FreeBsdSandbox {
  private readonly script: string;

  constructor(standIns: Record<string, string>, settings: GuestDefaults, host: Partial<Host>) {
    super({ sleep: "", sudo: "", ...standIns });
    for (const tool of ["date", "mktemp", "uniq"]) symlinkSync(onPath(tool)!, this.path(`bin/${tool}`));
    for (const folder of ["var/log", "var/lib/cloud/instance", "usr/local/etc"]) this.write(`${folder}/.keep`, "");

    const { script, cloudConfig } = renderGuest(settings, host);
    this.script = this.confine(script);
    for (const { path, content, permissions = "0644" } of cloudConfig.write_files ?? []) {
      this.write(path, this.confine(content), parseInt(permissions, 8));
    }
    const users = cloudConfig.users.map(({ name, shell }: any) => `${name}:*:${shell}\n`);
    this.write("etc/master.passwd", `root::/bin/sh\n${users.join("")}`);
  }

  /** The script's own PATH moves too, so it finds nothing but the sandbox's programs. */
  override confine(script: string): string {
    return script.replace(SYSTEM_PATH, `${this.root}/`);
  }

  /** Runs the script, and gives the status file. The exit code must agree with it. */
  bootstrap(env: Record<string, string> = {}): string {
    const { status: code, stdout, stderr } = this.run(this.script, { TMPDIR: this.path("tmp"), ...env });
    const status = this.read("var/log/bootstrap.status")?.trimEnd();
    expect({ code, stdout, stderr }).toEqual({ code: status === "ok" ? 0 : 1, stdout: "", stderr: "" });
    return status!;
  }

  get log(): string {
    return this.read("var/log/bootstrap.log")!;
  }

  /** The calls of stand-ins that start so. */
  callsOf(start: string): string[] {
    return this.calls().filter((call) => call.startsWith(start));
  }
}

/** As on the official cloud images, which let anyone in by password. */
export const FREEBSD_SSHD_CONFIG = `#Port 22
AuthorizedKeysFile\t.ssh/authorized_keys
Subsystem\tsftp\t/usr/libexec/sftp-server
PasswordAuthentication yes
UsePAM no
`;

const FREEBSD_RC_CONF = `hostname="freebsd"
ifconfig_DEFAULT="DHCP inet6 accept_rtadv"
zfs_enable="YES"
`;

const modelled = ["sysrc", "ifconfig", "route", "service", "sshd", "pkg", "pw", "id", "mount", "uname"];
const freebsdStandIns = Object.fromEntries([
  ...modelled.map((name) => [name, `. '${join(__dirname, "freebsd-commands.sh")}'\nstand_in_${name} "$@"`]),
  ...["hostname", "kbdcontrol", "zfs", "zpool", "resolvconf"].map((name) => [name, ""]),
]);

export class ScratchFreeBsd extends ScratchGuest {
  /** `macs` are those of vmx0, vmx1 and so on. */
  constructor(settings: GuestDefaults = {}, host: Partial<Host> = {}, macs?: string[]) {
    super(freebsdStandIns, settings, host);
    macs ??= host.interfaces?.map(({ mac }) => mac) ?? ["00:50:56:00:00:01"];
    this.write("state/nics", macs.map((mac, index) => `vmx${index} ${mac}\n`).join(""));
    this.write("state/routes", "");
    this.write("dev/ttyv0", "");
    this.write("etc/rc.conf", FREEBSD_RC_CONF);
    this.write("etc/resolv.conf", "nameserver 10.0.2.3\n");
    this.write("etc/ssh/sshd_config", FREEBSD_SSHD_CONFIG);
  }

  /** As the rc system reads it. */
  get rcConf(): Record<string, string> {
    return this.variablesOf(this.read("etc/rc.conf")!);
  }

  /** The value that the running sshd has for a keyword: the first in its file. */
  sshd(keyword: string): string | undefined {
    return new RegExp(`^${keyword}\\s+(.*)`, "m").exec(this.read("state/sshd") ?? "")?.[1];
  }

  /** sshd runs with the policy, now and after a reboot, the administrator's shell exists, and root is locked. */
  expectAccess(): void {
    expect(this.read("etc/rc.conf")).toContain('sshd_enable="YES"');
    expect(this.read("state/sshd")).toBe(this.read("etc/ssh/sshd_config"));
    expect([this.sshd("PubkeyAuthentication"), this.sshd("PasswordAuthentication")]).toEqual(["yes", "no"]);
    expect(this.read("etc/master.passwd")).toMatch(/^root:\*:\/bin\/sh\nadmin:\*:\/bin\/sh\n/);
  }
}

/** Debian's, with what a template might have added. */
export const LINUX_SSHD_CONFIG = `Include /etc/ssh/sshd_config.d/*.conf
Port 2200
PermitRootLogin yes
X11Forwarding yes
Subsystem sftp /usr/lib/openssh/sftp-server
`;

const linuxStandIns = {
  ...Object.fromEntries(
    ["sshd", "id", "usermod", "localectl", "semodule", "selinuxenabled", "firewall-cmd", "setupcon"].map((name) => [
      name,
      "",
    ]),
  ),
  ...Object.fromEntries(["locale", "locale-gen", "update-locale", "zsh"].map((name) => [name, ""])),
  ...Object.fromEntries(["apt-get", "dnf"].map((name) => [name, '[ -z "${OFFLINE:-}" ]'])),
  nmcli: String.raw`case "$1 $2" in
    '-g UUID,FILENAME')
      for name in front auto net0; do echo "uuid-$name:/etc/NetworkManager/system-connections/cloud-init-$name.nmconnection"; done
      for name in back back.100; do echo "uuid-$name:/etc/sysconfig/network-scripts/ifcfg-$name"; done ;;
    -g*) if grep -qx "nmcli connection modify $5 $2 yes" "$ROOT/calls"; then echo yes; else echo no; fi ;;
  esac`,
  systemctl: 'case $* in *is-enabled*.socket) [ -n "${SOCKET_ACTIVATED:-}" ] ;; esac',
  ip: `case $* in *' dev '*) [ "$2 $6" = "\${NO_LEASE:-}" ] || echo inet ;; *) cat "$ROOT/state/ip" ;; esac`,
};

/** The network is as cloud-init should have left it, until `state/ip` is changed. */
export class ScratchLinux extends ScratchGuest {
  constructor(settings: GuestDefaults, host: Partial<Host>) {
    super(linuxStandIns, settings, host);
    const { interfaces } = renderGuest(settings, host).guest;
    const facts = [
      ...interfaces.map(({ mac }) => `link/ether ${mac} brd`),
      ...linksOf({ interfaces }).flatMap((link) => [
        ...(link.addresses ?? []).map((address) => `inet ${address} scope global`),
        ...routesOf(link).map(({ to, via }) => `${to} via ${via} dev`),
      ]),
    ];
    this.write("state/ip", `${facts.join("\n")}\n`);
    this.write("etc/ssh/sshd_config", LINUX_SSHD_CONFIG);
    this.write("etc/dnf/dnf.conf", "[main]\nproxy=http://old\ngpgcheck=1\n");
    this.write("usr/share/i18n/SUPPORTED", "sv_FI.UTF-8 UTF-8\nsv_SE.UTF-8 UTF-8\n");
    for (const folder of ["etc/apt/apt.conf.d", "etc/default"]) this.write(`${folder}/.keep`, "");
  }
}
