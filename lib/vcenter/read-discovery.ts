import { readFileSync, statSync } from "node:fs";
import { decode } from "../input/decode";
import { parseJson } from "../input/json";
import { INPUT_LIMITS } from "../input/limits";
import { isFields } from "../input/values";
import { UserError } from "../user-error";
import { DISCOVERY_FORMAT, DISCOVERY_VERSION, type Discovery } from "./discovery";
import { discoverySchema } from "./discovery-schema";

const REWRITE = "Restore it, or run `netbox-vsphere discover` again.";

/**
 * Reads a file that `netbox-vsphere discover` wrote.
 * @throws UserError that names the file
 */
export function readDiscovery(path: string): Discovery {
  const bytes = readBytes(path);
  let value: unknown;
  try {
    const text = decode(bytes);
    if (text.trim() === "") throw new UserError("it is empty.");
    value = parseJson(text);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${path}: ${error.message} ${REWRITE}`);
  }
  return parseDiscovery(value, path);
}

/** Checks that a value is a discovery that this release can read. `source` names it in errors. */
export function parseDiscovery(value: unknown, source: string): Discovery {
  if (!isFields(value) || value.format !== DISCOVERY_FORMAT) {
    throw new UserError(`${source} was not written by \`netbox-vsphere discover\`. Check the path.`);
  }
  if (Number(value.version) > DISCOVERY_VERSION) {
    throw new UserError(`${source} was written by a later release of cdktf-netbox-vsphere. Upgrade this one.`);
  }
  const parsed = discoverySchema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new UserError(`${source} is damaged at ${parsed.error.issues[0]?.path.join(".")}. ${REWRITE}`);
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= INPUT_LIMITS.fileBytes) return readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UserError(
      code === "ENOENT"
        ? `${path} does not exist. Check the path, or run \`netbox-vsphere discover\` to write it.`
        : `${path} cannot be read (${code}). Check that it is a file, and its permissions.`,
    );
  }
  throw new UserError(`${path} is larger than ${INPUT_LIMITS.fileBytes / 2 ** 20} MiB. ${REWRITE}`);
}
