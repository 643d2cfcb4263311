import { isIP } from "node:net";
import { closest, distance } from "fastest-levenshtein";
import ipaddr from "ipaddr.js";
import { z } from "zod";

const LABEL = "[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?";
export const DNS_NAME = new RegExp(`^(?=.{1,253}$)${LABEL}(?:\\.${LABEL})*$`, "i");

const PASSWORD_HASH = new RegExp(
  [
    String.raw`^\$6\$(rounds=\d+\$)?[^\s$:]{1,16}\$[./\w]{86}$`,
    String.raw`^\$5\$(rounds=\d+\$)?[^\s$:]{1,16}\$[./\w]{43}$`,
    String.raw`^\$2[aby]\$\d\d\$[./\w]{53}$`,
    String.raw`^\$y\$[./\w]+\$[./\w]+\$[./\w]{43}$`,
  ].join("|"),
);

export const NO_PLAIN_PASSWORD =
  "A plain-text password is refused. Give a user a passwordHash from `openssl passwd -6`.";

/** An object whose unknown keys are errors, with the likely spelling. */
export function record<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  const advice = (key: string): string => {
    if (/^(password|passwd|plain_?text_?passw(or)?d)$/i.test(key)) return NO_PLAIN_PASSWORD;
    const nearest = closest(key, known);
    return distance(key, nearest) <= 3 ? `Did you mean ${nearest}?` : `Choose from ${known.join(", ")}.`;
  };
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => `has no setting ${JSON.stringify(key)}. ${advice(key)}`).join(" It ")
        : undefined,
  });
}

/** Text that is no secret, so that the message may show it. */
export function text(test: RegExp | ((value: string) => boolean), expected: string): z.ZodString {
  return z.string().refine((value) => (test instanceof RegExp ? test.test(value) : test(value)), {
    error: ({ input }) => `is ${JSON.stringify(input)}. Give ${expected}.`,
    abort: true,
  });
}

/** A list in which no two entries have the same `key`. */
export function listBy<Item extends z.ZodType<Record<Key, string>>, Key extends string>(
  key: Key,
  item: Item,
): z.ZodArray<Item> {
  return z.array(item).superRefine((items, context) => {
    const values = items.map((each) => each[key]);
    values.forEach((value, index) => {
      if (values.indexOf(value) === index) return;
      context.addIssue({ code: "custom", path: [index, key], message: `repeats "${value}". Keep one of the two.` });
    });
  });
}

export function isAddress(value: string): boolean {
  return isIP(value) !== 0 && !value.includes("%");
}

/** As guests print it. */
export function canonical(value: string): string {
  return value.includes(":") && isAddress(value) ? ipaddr.parse(value).toString() : value;
}

function isPrefix(value: string): boolean {
  const [address = "", length] = value.split("/");
  if (!isAddress(address) || !/^(0|[1-9]\d*)$/.test(length ?? "") || !ipaddr.isValidCIDR(value)) return false;
  const family = isIP(address) === 4 ? ipaddr.IPv4 : ipaddr.IPv6;
  return family.networkAddressFromCIDR(value).toString() === canonical(address);
}

function isTimeZone(value: string): boolean {
  try {
    // Intl overlooks case, which a guest's file system does not.
    const { timeZone } = new Intl.DateTimeFormat("en", { timeZone: value }).resolvedOptions();
    return (
      /^[A-Z][\w+-]*(\/[A-Z][\w+-]*)*$/.test(value) &&
      (timeZone === value || timeZone.toLowerCase() !== value.toLowerCase())
    );
  } catch {
    return false;
  }
}

export const accountName = text(/^[a-z_][a-z0-9_.-]{0,31}$/i, "a name of at most 32 letters, digits, _, . and -");
export const owner = text(/^\w[\w.-]*(:\w[\w.-]*)?$/, "user or user:group");
export const dnsName = text(DNS_NAME, "a name of letters, digits, hyphens and dots, such as example.org");
export const address = text(isAddress, "an IPv4 or IPv6 address").transform(canonical);
export const prefix = text(isPrefix, "a prefix without host bits, such as 10.1.0.0/16").transform((value) =>
  value.replace(/^[^/]+/, canonical),
);
export const timeZone = text(isTimeZone, "a zone such as Europe/Stockholm or UTC");
export const passwordHash = z.string().trim().regex(PASSWORD_HASH, `is no password hash. ${NO_PLAIN_PASSWORD}`);
