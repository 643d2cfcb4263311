import { gunzipSync } from "node:zlib";
import { Testing, type TerraformStack } from "cdktf";
import { METADATA_KEY, USER_DATA_VARIABLE_SUFFIX } from "../guest/guestinfo";
import { redactSecrets } from "../guest/redact";

const GZIP_IN_BASE64 = "H4sI";

/**
 * A stack's JSON as a value for a snapshot test: cloud-init decoded and split into lines, with no secret, no version of
 * cdktf and no path of this machine.
 */
export function snapshotOf(stack: TerraformStack): Record<string, unknown> {
  stack.prepareStack();
  const json = Testing.synth(stack, true);
  return JSON.parse(json, (key, value: unknown) => readable(decoded(key, value))) as Record<string, unknown>;
}

function decoded(key: string, value: unknown): unknown {
  if (key === METADATA_KEY && typeof value === "string") return Buffer.from(value, "base64").toString();
  const packed = key.endsWith(USER_DATA_VARIABLE_SUFFIX) && (value as { default?: unknown } | null)?.default;
  if (typeof packed !== "string" || !packed.startsWith(GZIP_IN_BASE64)) return value;
  return gunzipSync(Buffer.from(packed, "base64")).toString();
}

function readable(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const safe = redactSecrets(value).replaceAll(process.cwd(), ".");
  return safe.includes("\n") ? safe.trimEnd().split(/\r?\n/) : safe;
}
