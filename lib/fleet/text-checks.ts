import { Token } from "cdktf";
import { looksLikeToken, textFaults } from "../constructs/text/literal";
import { segmentsOf, storedName } from "../constructs/text/name-pattern";
import { GUESTINFO_KEYS } from "../guest/guestinfo";
import type { VmOptions } from "../constructs/vm/vm-props";

const MAX_NAME_BYTES = 80;

export function nameFaults(name: string): string[] {
  const faults = textFaults([["name", name]]);
  const bytes = Buffer.byteLength(storedName(name));
  if (!looksLikeToken(name) && (bytes < 1 || bytes > MAX_NAME_BYTES)) {
    faults.push(`name takes ${bytes} bytes, where / \\ and % take three each. Keep it to 1 to ${MAX_NAME_BYTES}.`);
  }
  return faults;
}

// The provider uses a folder's path both as a name and as a pattern, so no escape would serve.
export function folderFaults(folder = ""): string[] {
  const faults = textFaults([["folder", folder]]);
  if (faults.length > 0 || Token.isUnresolved(folder)) return faults;
  const misread = segmentsOf(folder).some((name) => /[*?[\\%]|^\.\.?$/.test(name));
  return misread
    ? [`folder "${folder}" cannot be found by the provider. Leave out * ? [ \\ % and the names . and ..`]
    : [];
}

export function optionFaults({ note, extraConfig = {} }: VmOptions): string[] {
  const faults = textFaults([["note", note]]);
  for (const [key, value] of Object.entries(extraConfig)) {
    faults.push(
      ...textFaults([
        [`extraConfig key ${JSON.stringify(key)}`, key],
        [`extraConfig ${key}`, value],
      ]),
    );
    if (GUESTINFO_KEYS.includes(key.toLowerCase())) {
      faults.push(`extraConfig sets ${key}, which is written from \`guest\`. Set it there.`);
    }
  }
  return faults;
}
