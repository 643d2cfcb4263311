import { z } from "zod";
import { NO_PLAIN_PASSWORD, passwordHash } from "./fields";

const refused = (remedy: string): z.ZodOptional<z.ZodNever> => z.never(`is not allowed. ${remedy}`).optional();
const json = z.json();
/** Anything but a list would replace the library's own. */
const list = z.array(json).optional();

const account = z
  .object({
    plain_text_passwd: refused(NO_PLAIN_PASSWORD),
    "plain-text-passwd": refused(NO_PLAIN_PASSWORD),
    passwd: passwordHash.optional(),
  })
  .catchall(json);
/** Also a bare name, such as `default`. */
const accountOrName = json.superRefine((value, context) => {
  if (typeof value === "string") return;
  for (const { path, message } of account.safeParse(value).error?.issues ?? []) {
    context.addIssue({ code: "custom", path, message });
  }
});

export const cloudConfigSchema = z
  .object({
    password: refused(NO_PLAIN_PASSWORD),
    chpasswd: refused(NO_PLAIN_PASSWORD),
    ssh_pwauth: refused("Use sshd.passwordAuthentication."),
    hostname: refused("Use the hostname setting."),
    fqdn: refused("Use the hostname and domain settings."),
    network: refused("cloud-init ignores it here. The network comes from the VM's interfaces."),
    user: accountOrName.optional(),
    users: z.array(accountOrName).optional(),
    groups: list,
    bootcmd: list,
    write_files: list,
  })
  .catchall(json.optional());
