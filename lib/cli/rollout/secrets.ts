import { redactSecrets } from "../../guest/redact";

const SECRET_NAME = /PASSWORD|PASSPHRASE|SECRET|TOKEN|_KEY$/i;
/** A shorter value would be found in ordinary words, and hiding it there would give it away. */
const SHORTEST_SECRET = 6;
const GZIP_IN_BASE64 = /H4sI[\w+/]{20,}=*/g;

/** Text that OpenTofu or a provider wrote, without the secrets of this process's environment or of a guest. */
export function withoutSecrets(text: string): string {
  const secrets = Object.entries(process.env).flatMap(([name, value = ""]) =>
    SECRET_NAME.test(name) && value.length >= SHORTEST_SECRET ? [value, encodeURIComponent(value)] : [],
  );
  const hidden = secrets
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "<secret>"), text);
  return redactSecrets(hidden).replace(GZIP_IN_BASE64, "<user data>");
}
