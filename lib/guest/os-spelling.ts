import type { OsIdentity } from "./windows/windows-os";

const ARCHITECTURE = /x86[_-]64|amd64|x64|64[ -]?bit/g;
const CODE_NAMES: Readonly<Record<string, string>> = {
  jammy: "22.04",
  noble: "24.04",
  resolute: "26.04",
  bookworm: "12",
  trixie: "13",
};
const OTHER_NAMES = new Set(["fbsd", "redhat", ...Object.keys(CODE_NAMES)]);
const CODE_NAME = new RegExp(Object.keys(CODE_NAMES).join("|"));

export function recognize<Os extends OsIdentity>(spelling: string, known: readonly Os[]): Os | undefined {
  return known.find((os) => os.matches(spelling));
}

export function unknownOsMessage(spelling: string, known: readonly OsIdentity[]): string {
  const subject = `OS ${JSON.stringify(spelling)}`;
  const names = [...new Set(known.map(({ name }) => name))].join(", ");
  return `${subject} is none of ${names}. State which it is with its template, as in { name, os: "debian" }, or add a GuestOs.`;
}

/**
 * The keys of `byOs` that apply to a guest, from the widest to the narrowest: its families, each with ever more
 * of its version; its OS likewise, under any of its names; and last the site's own spelling.
 */
export function applicableKeys(keys: readonly string[], os: OsIdentity, spellings: readonly string[]): string[] {
  const { families = [] } = os;
  const version = spellings.map(versionOf).reduce((best, each) => (each.length > best.length ? each : best), []);
  const rank = (key: string): number => {
    if (families.includes(key.toLowerCase())) return families.indexOf(key.toLowerCase());
    const wanted = versionOf(key);
    const family = families.indexOf(key.toLowerCase().replace(/[ _-]?\d[\d._-]*$/, ""));
    const isOurVersion = wanted.every((part, index) => part === version[index]);
    if (isOurVersion && family >= 0) return family + wanted.length / (wanted.length + 1);
    if (isOurVersion && isNameOf(os, key)) return families.length + wanted.length;
    const isSpelledSo = spellings.some(
      (spelling) => wordsOf(spelling) === wordsOf(key) && versionOf(spelling).join() === wanted.join(),
    );
    return isSpelledSo ? Number.MAX_SAFE_INTEGER : -1;
  };
  return keys
    .filter((key) => rank(key) >= 0)
    .sort()
    .sort((a, b) => rank(a) - rank(b));
}

/** Whether a key names the OS and no edition of it: `bookworm` and `Red Hat 9` do, `debian-12-minimal` does not. */
function isNameOf(os: OsIdentity, key: string): boolean {
  const words = wordsOf(key.toLowerCase().replace(/\b(lts|gnu|enterprise)\b/g, ""));
  return words === wordsOf(os.name) || (OTHER_NAMES.has(words) && os.matches(words));
}

/** `24.04`, `24-04`, `2404` and `noble` are all [24, 4]. */
function versionOf(spelling: string): number[] {
  const text = spelling.toLowerCase().replace(ARCHITECTURE, "");
  const digits = /\d+([._-]\d+)*/.exec(text)?.[0] ?? CODE_NAMES[CODE_NAME.exec(text)?.[0] ?? ""] ?? "";
  return (digits.replace(/^(\d\d)(\d\d)$/, "$1.$2").match(/\d+/g) ?? []).map(Number);
}

function wordsOf(spelling: string): string {
  return spelling.toLowerCase().replace(/[^a-z]|linux/g, "");
}
