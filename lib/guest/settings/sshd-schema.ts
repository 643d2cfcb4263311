import { z } from "zod";
import { accountName, canonical, record } from "./fields";

/** Keywords that have a setting of their own, which the check for a lock-out reads. */
const SETTING_FOR = new Map([
  ["port", "port"],
  ["listenaddress", "listenOn"],
  ["addressfamily", "addressFamily"],
  ["passwordauthentication", "passwordAuthentication"],
  ["permitrootlogin", "permitRootLogin"],
  ["allowusers", "allowUsers"],
  ["denyusers", "allowUsers"],
  ["allowgroups", "allowGroups"],
  ["denygroups", "allowGroups"],
]);

/** Keywords that can keep everybody out, with the values that are known not to. */
const SAFE_VALUES = new Map([
  ["pubkeyauthentication", /^(yes|true)$/],
  ["usepam", /^(yes|true)$/],
  ["authenticationmethods", /(^| )(publickey|any)( |$)/],
  ["authorizedkeysfile", /(^| |%h\/)\.ssh\/authorized_keys( |$)/],
  ["maxsessions", /^[1-9]/],
  ["maxauthtries", /^[1-9]/],
  ["forcecommand", /^none$/],
  ["chrootdirectory", /^none$/],
  ["refuseconnection", /^(no|false)$/],
]);

function optionProblem(keyword: string, value: string): string | undefined {
  const key = keyword.toLowerCase();
  if (!/^[a-z][a-z0-9]*$/.test(key)) return "is no sshd keyword. Give one such as MaxAuthTries.";
  if (!/^[!-~][ -~]*$/.test(value)) return "must be one line of printable ASCII.";
  if (SETTING_FOR.has(key)) return `has a setting of its own. Use sshd.${SETTING_FOR.get(key)}.`;
  if (key === "match" || key === "include")
    return "would override the other sshd settings, or limit whom they apply to. Append it to sshd_config with `commands`.";
  if (SAFE_VALUES.get(key)?.test(value) === false) return "could leave nobody able to log in. Remove it.";
  return undefined;
}

const options = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).superRefine((all, context) => {
  for (const [keyword, value] of Object.entries(all)) {
    const message = optionProblem(keyword, String(value));
    if (message) context.addIssue({ code: "custom", path: [keyword], message });
  }
});

export const sshdSchema = record({
  port: z.int().min(1).max(65535),
  listenOn: z.array(z.string().transform(canonical)),
  addressFamily: z.enum(["any", "inet", "inet6"]),
  passwordAuthentication: z.boolean(),
  permitRootLogin: z.boolean(),
  forwarding: z.boolean(),
  allowUsers: z.array(accountName),
  allowGroups: z.array(accountName),
  options,
}).partial();
