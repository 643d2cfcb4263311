import { z } from "zod";
import { dnsName, record, text } from "../settings/fields";
import { parseLayer, type Parsed } from "../settings/schema";

/** An Active Directory domain, and the account that adds computers to it. */
export interface WindowsDomain {
  /** Such as `corp.example.org`. */
  readonly name: string;
  /** Such as `joiner@corp.example.org`. It needs no right but to add computers. */
  readonly user: string;
  /**
   * The name of the sensitive variable that holds that account's password.
   * @default "windows_domain_password"
   */
  readonly passwordVariable?: string;
}

/**
 * How vCenter customizes a new Windows VM. Its name, resolver and time zone come from `guest`. Secrets are named here,
 * never given: the stack declares each variable, and `TF_VAR_<name>` sets it for a plan that builds such a VM.
 */
export interface WindowsSettings {
  /**
   * The name of the sensitive variable that holds the password of Administrator.
   * @default "windows_admin_password"
   */
  readonly adminPasswordVariable?: string;
  /**
   * The name of the sensitive variable that holds the product key.
   * @default - `windows_product_key`, which may stay unset
   */
  readonly productKeyVariable?: string;
  /**
   * Takes the place of `domain`.
   * @default "WORKGROUP"
   */
  readonly workgroup?: string;
  /**
   * The Active Directory domain to join, in place of a workgroup.
   * @default - it joins no domain
   */
  readonly domain?: WindowsDomain;
  /**
   * At most 260 characters each. Administrator is logged on once to run them, and nothing waits for them.
   * @default - none
   */
  readonly firstLogonCommands?: readonly string[];
  /**
   * Leaves out what customization cannot do to the network, which is otherwise a problem. You set that up in the guest.
   * @default false
   */
  readonly finishNetworkByHand?: boolean;
  /**
   * How long an apply waits for the customization. A time-out taints the new VM.
   * @default 30
   */
  readonly timeoutMinutes?: number;
}

const MAX_COMMAND_LENGTH = 260;

// Never quoted in a message, as somebody will put the password itself here.
const variableName = z
  .string()
  .regex(/^windows_[a-z0-9_]+$/, "must be the name of a variable, in lower case and starting with windows_.");

const command = z
  .string()
  .regex(/^\P{Cc}+$/u, "must be one line of text.")
  .max(MAX_COMMAND_LENGTH, `is longer than ${MAX_COMMAND_LENGTH} characters. Put it in a script in the template.`);

/** Names a key that would hold a secret, and says where that goes. */
function noSecret(instead: string): z.ZodOptional<z.ZodNever> {
  return z.never(`would put a secret in the output. Remove it, and set ${instead} when you plan.`).optional();
}

const domain = record({
  name: dnsName,
  user: text(/^\P{Cc}+$/u, "an account such as joiner@corp.example.org"),
  passwordVariable: variableName.optional(),
  password: noSecret("TF_VAR_windows_domain_password"),
});

const shape = {
  adminPasswordVariable: variableName,
  productKeyVariable: variableName,
  workgroup: text(/^[\w-]{1,15}$/, "at most 15 letters, digits, hyphens and underscores"),
  domain,
  firstLogonCommands: z.array(command),
  finishNetworkByHand: z.boolean(),
  timeoutMinutes: z.int().min(1),
} satisfies Record<keyof WindowsSettings, z.ZodType>;

export const windowsSchema = record({
  ...shape,
  adminPassword: noSecret("TF_VAR_windows_admin_password"),
  password: noSecret("TF_VAR_windows_admin_password"),
  productKey: noSecret("TF_VAR_windows_product_key"),
})
  .partial()
  .refine(({ workgroup, domain }) => !(workgroup && domain), "has both a workgroup and a domain. Keep one.");

const schema = z.object({ windows: windowsSchema });

export function parseWindowsSettings(given: unknown): Parsed<WindowsSettings> {
  const parsed = parseLayer(schema, { windows: given ?? {} }, "Windows settings");
  return "value" in parsed ? { value: parsed.value.windows } : parsed;
}

/** Field by field. A workgroup or a domain in the later settings replaces both. */
export function mergeWindowsSettings(earlier?: WindowsSettings, later?: WindowsSettings): WindowsSettings | undefined {
  if (!earlier || !later) return earlier ?? later;
  const stated = Object.fromEntries(Object.entries(later).filter(([, value]) => value !== undefined));
  return {
    ...earlier,
    ...((later.workgroup ?? later.domain) && { workgroup: undefined, domain: undefined }),
    ...stated,
  };
}
