import { parse } from "yaml";
import type { GuestDefaults, GuestSettings, Host, HostInterface } from "../../lib/guest";
import { formatProblems } from "../../lib/inventory/problem";
import { GuestRenderer, type RenderOptions } from "../../lib/guest/renderer";
import { SSH_KEY } from "./ssh-key";

export const ADMIN = { name: "admin", sshKeys: [SSH_KEY] };
export const PASSWORD_HASH = `$6$saltsalt$${"x".repeat(86)}`;

export const FRONT: HostInterface = {
  name: "front",
  mac: "00:50:56:00:00:01",
  addresses: ["192.0.2.41/24"],
  gateway4: "192.0.2.1",
};

export const BACK: HostInterface = {
  name: "back",
  mac: "00:50:56:00:00:02",
  addresses: ["198.51.100.41/24"],
  routes: [{ to: "203.0.113.0/24", via: "198.51.100.1" }],
};

/** All that an interface can have, but for DHCPv6. */
export const ELABORATE_INTERFACES: HostInterface[] = [
  {
    ...FRONT,
    addresses: ["192.0.2.41/24", "192.0.2.42/24", "10.9.0.41/16", "2001:db8:1::41/64", "2001:db8:1::42/64"],
    gateway6: "fe80::1",
    routes: [{ to: "2001:db8:99::/48", via: "2001:db8:1::1" }],
  },
  { ...BACK, mtu: 9000, vlans: [{ name: "storage", vid: 100, mtu: 8000, addresses: ["10.100.0.41/24"] }] },
  { name: "auto", mac: "00:50:56:00:00:03", dhcp4: true, slaac: true },
  { name: "spare", mac: "00:50:56:00:00:04" },
];

/** Every setting that bears on the output. */
export const ELABORATE_SETTINGS: GuestSettings = {
  users: [
    ADMIN,
    { name: "ops", passwordHash: PASSWORD_HASH, sudo: "password", groups: ["wheel", "deploy"], shell: "zsh" },
    { name: "app", sudo: false, shell: "/usr/sbin/nologin" },
  ],
  keyboard: "se",
  locale: "sv_SE.UTF-8",
  timezone: "Europe/Stockholm",
  ntpServers: ["ntp.example.org"],
  nameservers: ["192.0.2.53", "2001:db8:1::53"],
  searchDomains: ["example.org", "example.net"],
  routes: [{ to: "10.1.0.0/16" }],
  packages: ["zsh", "tmux"],
  upgradePackages: true,
  packageProxy: "http://proxy.example.org:3128",
  files: [{ path: "/etc/motd", content: "välkommen 😀\n", mode: "0644", owner: "ops" }],
  commands: ['echo "$HOME" >>/var/commands'],
  scripts: [{ name: "mine", content: "#!/bin/sh\n\techo ran >>/var/scripts\n" }],
  cloudConfig: { bootcmd: ["true"], final_message: "up" },
  sshd: { port: 2222, listenOn: ["front"], allowUsers: ["admin", "ops"], options: { MaxAuthTries: 3 } },
  reboot: true,
};

export function hostWith(host: Partial<Host> = {}): Host {
  return { instanceId: "netbox-7", name: "web1.example.org", os: "freebsd14", interfaces: [FRONT], ...host };
}

function attempt(defaults: GuestDefaults, host?: Partial<Host>, options?: RenderOptions) {
  const renderer = new GuestRenderer({ users: [ADMIN], ...defaults });
  const result = renderer.render(hostWith(host), options);
  return "problems" in result ? formatProblems([...renderer.problems, ...result.problems]) : result;
}

/** Renders one guest, with an administrator unless `users` is given. */
export function renderGuest(defaults: GuestDefaults = {}, host?: Partial<Host>, options?: RenderOptions) {
  const result = attempt(defaults, host, options);
  if (typeof result === "string") throw new Error(result);
  const [cloudConfigText = "", script = ""] = result.payload.parts.map(({ content }) => content);
  return {
    ...result,
    script,
    cloudConfigText,
    cloudConfig: parse(cloudConfigText, { version: "1.1" }),
    metadata: JSON.parse(result.payload.metadata),
  };
}

/** The problems with a guest as the user reads them, or "" if it has none. */
export function refusalOf(defaults: unknown, host?: Partial<Host>, options?: RenderOptions): string {
  const result = attempt(defaults as GuestDefaults, host, options);
  return typeof result === "string" ? result : "";
}
