import { UserError } from "../user-error";
import { planSchema, type Plan } from "./plan-schema";

const REMEDY = "Run: tofu plan -out=tfplan && tofu show -json tfplan | netbox-vsphere review";
const ZIP_SIGNATURE = "PK\x03\x04";

/** Takes the plan's JSON as bytes, as text or parsed. A plan holds secrets, so no error here quotes it. */
export function parsePlan(input: unknown, origin: string): Plan {
  const refusal = (what: string): UserError => new UserError(`${origin} ${what}.\n${REMEDY}`);
  const decoded = ArrayBuffer.isView(input) ? decode(input) : input;
  const json = typeof decoded === "string" ? jsonIn(decoded) : decoded;
  if (json === undefined && typeof decoded === "string") throw refusal(describeText(decoded));

  const mistake = describeOtherJson(json);
  if (mistake) throw refusal(mistake);
  const { data, error } = planSchema.safeParse(json);
  if (data) return data;
  const issues = error.issues.slice(0, 3).map(({ path, message }) => `${path.join(".")}: ${message}`);
  throw refusal(`is not a plan that can be reviewed (${issues.join("; ")})`);
}

/** Windows PowerShell redirects into UTF-16. JSON starts with ASCII, so a zero byte gives it away without a mark. */
function decode({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const start = bytes.toString("hex", 0, 2);
  const encoding = /^(fffe|..00)$/.test(start) ? "utf-16le" : /^(feff|00..)$/.test(start) ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/** The whole text, or else its one line of JSON: OpenTofu's warnings and CI wrappers add lines around it. */
function jsonIn(text: string): unknown {
  const whole = tryJson(text.trim());
  if (whole !== undefined) return whole;
  const lines = text.match(/^\{"format_version".*$/gm) ?? [];
  return lines.length === 1 ? tryJson(lines[0]) : undefined;
}

function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function describeText(text: string): string {
  if (text.trim() === "") return "is empty; the command that should have written it may have failed";
  if (text.startsWith(ZIP_SIGNATURE)) return "is a saved plan, which only OpenTofu can read";
  if (/^\{"@level"/m.test(text)) return "is the log of `tofu plan -json`, which lacks the changes' details";
  if (text.trimStart().startsWith("{"))
    return "is not one whole JSON document; it may have been cut short, edited or saved in a legacy encoding";
  return "is not JSON";
}

function describeOtherJson(json: unknown): string | undefined {
  const has = (key: string): boolean => typeof json === "object" && json !== null && key in json;
  if (has("planned_values") || has("resource_changes") || has("errored")) return undefined;
  if (has("format_version") || has("lineage")) return "is a state, not a plan";
  if (has("terraform") || has("resource")) return "is a configuration, not a plan";
  return "is JSON, but not a plan";
}
