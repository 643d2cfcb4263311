import { createHash } from "node:crypto";
import { gunzipSync } from "node:zlib";
import { parse } from "yaml";
import { z } from "zod";
import { asVersion2 } from "../../templates/linux/network-version1";
import type { GuestSettings } from "../../templates/settings";
import { grantsOf } from "../../templates/sync/grants";
import { networkFacts } from "../../templates/sync/linux/network-facts";
import type { FirstBoot } from "../../templates/sync/topic";
import { METADATA_KEY, USER_DATA_KEY } from "../guest/guestinfo";
import type { GuestPayload } from "../guest/payload";
import { redactSecrets } from "../guest/redact";

// Payloads of every release are read here, so a pattern may be added to but never changed.

const MAX_BYTES = 16 * 1024 * 1024;
const WORD = String.raw`(?:'[^']*'|\\'|"\$\(printf '[^']*'\)"|[\w@%+:,./-])+`;

/** Where the bootstrap shows each setting that no sync applies. */
const IN_SCRIPT = {
  packages: /^step_packages\(\) \{\n(?:.*\n)?? *set -- (.*)/gm,
  commands: new RegExp(String.raw`^once step command-\d+ sh -e -c (${WORD})`, "gm"),
  upgradePackages: /^once step (upgrade) /gm,
  packageProxy: /^step_proxy\(\) \{\n[^]*?(https?:\/\/[^\s"']+)/gm,
  keyboard: /(?:sysrc keymap=|XKBLAYOUT=|localectl set-keymap )(\S+)/g,
  locale: /(?:update-locale|localectl set-locale) LANG=(\S+)/g,
  lockRoot: /^step (root) /gm,
  zfsCompression: /^ *zfs set compression=(\S+) "\$pool"/gm,
};
const IN_CLOUD_CONFIG = { write_files: "files or scripts", timezone: "timezone", ntp: "ntpServers", locale: "locale" };

const line = z.string().regex(/^[\t\P{Cc}]*$/u);
/** An entry of another shape is the user's own `cloudConfig`, and not ours to take away. */
const ownUser = z.strictObject({
  name: z.string().regex(/^\w[\w.-]*$/),
  lock_passwd: z.boolean(),
  shell: line.optional(),
  groups: line.optional(),
  primary_group: line.optional(),
  sudo: line.optional(),
  hashed_passwd: line.optional(),
  ssh_authorized_keys: z.array(line).optional(),
});
const mapping = z.record(z.string(), z.unknown()).catch({});
const port = z.int().min(1).max(65535).catch(22);
const list = z.array(z.unknown()).catch([]);

/** What a guest is given at its first boot, read back. */
export class FirstBootPayload {
  /** From a VM's `extra_config`. A guest can overwrite that, so whatever is unreadable counts as empty. */
  static ofVm(extraConfig: Readonly<Record<string, string>>): FirstBootPayload {
    const decoded = (key: string): Buffer => Buffer.from(extraConfig[key] ?? "", "base64");
    const userData = attempt(() => gunzipSync(decoded(USER_DATA_KEY), { maxOutputLength: MAX_BYTES }).toString());
    // Only the document's own lines end in a carriage return.
    const parts = [...(userData ?? "").matchAll(/\r\n\r\n(#[^\r]*)/g)].map(([, content = ""]) => content);
    return new FirstBootPayload(decoded(METADATA_KEY).toString(), parts);
  }

  static of({ metadata, parts }: GuestPayload): FirstBootPayload {
    return new FirstBootPayload(
      metadata,
      parts.map(({ content }) => content),
    );
  }

  private readonly cloudConfig: Readonly<Record<string, unknown>>;
  private readonly script: string;

  private constructor(
    private readonly metadata: string,
    [cloudConfig = "", script = ""]: readonly string[],
  ) {
    this.cloudConfig = mapping.parse(
      attempt((): unknown => parse(cloudConfig, { version: "1.1", maxAliasCount: 0, logLevel: "error" })),
    );
    this.script = script;
  }

  get sshPort(): number {
    return port.parse(Number(/install_sshd_config 'Port (\d+)'/.exec(this.script)?.[1]));
  }

  /** Without the users that today's `cloudConfig` looks after. */
  toFirstBoot({ cloudConfig }: GuestSettings): FirstBoot {
    const others = list.parse(cloudConfig?.users).map((user) => mapping.parse(user).name);
    const users = list.parse(this.cloudConfig.users).flatMap((user) => ownUser.safeParse(user).data ?? []);
    const network = (): unknown => mapping.parse(JSON.parse(this.metadata)).network;
    return {
      grants: users.filter(({ name }) => !others.includes(name)).flatMap(grantsOf),
      network: attempt(() => z.array(line).parse(networkFacts(asVersion2(network())))) ?? [],
    };
  }

  /** A digest for each thing that only a first boot applies. */
  digests(): Record<string, string> {
    const { ntp, ...rest } = this.cloudConfig;
    const scripted = Object.entries(IN_SCRIPT).map(([name, pattern]) => [
      name,
      [...this.script.matchAll(pattern)].map(([, value]) => value),
    ]);
    const configured = Object.entries({ ...rest, ntp: mapping.parse(ntp).servers });
    return Object.fromEntries([
      ...scripted.map(([name, value]) => [name, digest(value)]),
      ...configured.map(([key, value]) => [`cloudConfig.${key}`, digest(value)]),
    ]) as Record<string, string>;
  }
}

/** The names of the settings in which two sets of digests differ. The library's own cloud-config does not count. */
export function firstBootDifferences(
  has: Readonly<Record<string, string>>,
  wants: Readonly<Record<string, string>>,
  { cloudConfig = {} }: GuestSettings,
): string[] {
  const names = [
    ...Object.keys(IN_SCRIPT).map((name) => [name, name]),
    ...Object.entries(IN_CLOUD_CONFIG).map(([key, name]) => [`cloudConfig.${key}`, name]),
    ...Object.keys(cloudConfig).flatMap((key) => (key === "users" ? [] : [[`cloudConfig.${key}`, "cloudConfig"]])),
  ];
  return [...new Set(names.flatMap(([key = "", name = ""]) => (has[key] === wants[key] ? [] : [name])))];
}

/** Of the text without its secrets, so that nobody can test guesses against it. */
function digest(value: unknown): string {
  return createHash("sha256")
    .update(redactSecrets(JSON.stringify(value ?? null)))
    .digest("hex")
    .slice(0, 10);
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
