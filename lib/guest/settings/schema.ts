import { z } from "zod";
import type { GuestSettings } from "../../../templates/settings";
import { sshKeyProblem } from "../../input/ssh-key";
import type { GuestProblem } from "../problem";
import { cloudConfigSchema } from "./cloud-config-schema";
import { disksSchema } from "./disk-schema";
import * as field from "./fields";
import { sshdSchema } from "./sshd-schema";
import { textProblems, type TextProblem } from "./text";

const { record, text, listBy } = field;

const sshKey = z
  .string()
  .trim()
  .superRefine((line, context) => {
    const message = sshKeyProblem(line);
    if (message) context.addIssue({ code: "custom", message });
  });

const user = record({
  name: field.accountName,
  sshKeys: z.array(sshKey).optional(),
  passwordHash: field.passwordHash.optional(),
  sudo: z.literal([true, false, "password"]).optional(),
  groups: z.array(field.accountName).optional(),
  shell: text(/^(\w[\w.+-]*|(\/[\w.+-]+)+)$/, "a name such as zsh, or an absolute path").optional(),
});

const file = record({
  path: text(/^\/\P{Cc}*[^/\p{Cc}]$/u, "the absolute path of a file"),
  content: z.string(),
  mode: text(/^[0-7]{3,4}$/, 'octal digits, such as "0640"').optional(),
  owner: field.owner.optional(),
});

const script = record({
  name: text(/^\w[\w.-]{0,63}$/, "a name of letters, digits, ., _ and -"),
  content: z
    .string()
    .regex(/^#!/, "must start with a line such as #!/bin/sh.")
    .regex(/^(?![^\n]*\r)/, "has Windows line endings, with which it cannot run. Save it with LF."),
});

const route = record({
  to: field.prefix,
  via: text((via) => /^(first|last)-host$/.test(via) || field.isAddress(via), "an address, first-host or last-host")
    .transform(field.canonical)
    .optional(),
  interface: z.string().optional(),
  optional: z.boolean().optional(),
});

const shape = {
  users: listBy("name", user),
  hostname: field.dnsName,
  domain: field.dnsName,
  keyboard: text(/^[a-z][\w.-]*$/, "a layout such as us or se"),
  locale: text(/^[A-Za-z][\w.@-]*$/, "a locale such as en_US.UTF-8"),
  timezone: field.timeZone,
  ntpServers: z.array(text((name) => field.DNS_NAME.test(name) || field.isAddress(name), "a host name or an address")),
  nameservers: z.array(field.address),
  searchDomains: z.array(field.dnsName),
  routes: listBy("to", route),
  disks: disksSchema,
  packages: z.array(text(/^[\w@][\w.+:@/=~-]*$/, "the name of one package")),
  upgradePackages: z.boolean(),
  // Never quoted in a message, as it may hold a password.
  packageProxy: z
    .string()
    .regex(
      /^https?:\/\/([\w.~%:-]+@)?([\w.-]+|\[[\da-f:]+\])(:\d+)?\/?$/i,
      "must be like http://proxy.example.org:3128.",
    ),
  files: listBy("path", file),
  commands: z.array(z.string()),
  scripts: listBy("name", script),
  cloudConfig: cloudConfigSchema,
  sshd: sshdSchema,
  lockRoot: z.boolean(),
  zfsCompression: text(/^(on|off|lz4|lzjb|zle|gzip(-\d)?|zstd(-fast)?(-\d+)?)$/, "lz4, zstd, off or another ZFS value"),
  reboot: z.boolean(),
} satisfies Record<Exclude<keyof GuestSettings, "replace">, z.ZodType>;

const settingNames = z.array(z.object(shape).keyof());

export const settingsSchema = record({ ...shape, replace: settingNames }).partial();

export const defaultsSchema = record({
  ...shape,
  replace: settingNames,
  byOs: z.record(z.string(), settingsSchema),
  allowFromNetBox: settingNames,
}).partial();

export type Parsed<T> = { readonly value: T } | { readonly problems: readonly GuestProblem[] };

/** Checks one layer of settings. Each problem names its field and the layer, `where`. */
export function parseLayer<T>(schema: z.ZodType<T>, input: unknown, where: string): Parsed<T> {
  const unsafe = textProblems(input);
  const result = schema.safeParse(input);
  if (result.success && unsafe.length === 0) return { value: result.data };

  // The schema's own message about such a text might quote it.
  const unsafePaths = new Set(unsafe.map(({ path }) => z.core.toDotPath(path)));
  const others = (result.error?.issues ?? []).filter(({ path }) => !unsafePaths.has(z.core.toDotPath(path)));
  return { problems: [...unsafe, ...others].map((problem) => ({ where, message: describe(problem) })) };
}

function describe({ path, message }: TextProblem): string {
  const isZodsOwn = /^[A-Z]/.test(message);
  return `${z.core.toDotPath(path) || "guest"}${isZodsOwn ? `: ${message}.` : ` ${message}`}`;
}
