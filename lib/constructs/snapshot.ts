import { gunzipSync } from "node:zlib";
import { Testing, type TerraformStack } from "cdktf";
import { redactSecrets } from "../guest/redact";
import { METADATA_KEY, USER_DATA_KEY } from "./vm/guestinfo";

const INLINE_USER_DATA = /^\$\{(?:sensitive\()?"([^"]*)"\)?\}$/;

/**
 * A stack's JSON as a value for a snapshot test: cloud-init decoded and split into lines, with no secret, no version of
 * cdktf and no path of this machine.
 */
export function snapshotOf(stack: TerraformStack): Record<string, unknown> {
  stack.prepareStack();
  return JSON.parse(Testing.synth(stack, true), (key, value: unknown) =>
    typeof value === "string" ? readable(decoded(key, value)) : value,
  ) as Record<string, unknown>;
}

function decoded(key: string, value: string): string {
  if (key === METADATA_KEY) return Buffer.from(value, "base64").toString();
  const packed = key === USER_DATA_KEY ? INLINE_USER_DATA.exec(value)?.[1] : undefined;
  return packed === undefined ? value : gunzipSync(Buffer.from(packed, "base64")).toString();
}

function readable(text: string): string | string[] {
  const safe = redactSecrets(text).replaceAll(process.cwd(), ".");
  return safe.includes("\n") ? safe.trimEnd().split(/\r?\n/) : safe;
}
