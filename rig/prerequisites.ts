import { accessSync, constants, existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { findPython } from "./netbox/python";

/** Where PATH has a program, if it does. */
export function onPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, program)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Each program that the system suites run, with the Debian package that has it. */
const PROGRAMS = {
  bsdtar: "libarchive-tools",
  curl: "curl",
  debootstrap: "debootstrap",
  git: "git",
  go: "golang, 1.26 or newer",
  gpg: "gnupg",
  jq: "jq",
  makefs: "makefs",
  mcopy: "mtools",
  "mkfs.ext4": "e2fsprogs",
  openssl: "openssl",
  "qemu-img": "qemu-utils",
  "qemu-system-x86_64": "qemu-system-x86",
  "redis-server": "redis-server",
  script: "bsdutils",
  shellcheck: "shellcheck",
  ssh: "openssh-client",
  tmux: "tmux",
  xmllint: "libxml2-utils",
  xorriso: "xorriso",
  xz: "xz-utils",
};

/** What the system suites need and cannot set up by themselves, one line each. */
export async function missingPrerequisites(): Promise<string[]> {
  const missing = Object.entries(PROGRAMS)
    .filter(([program]) => !onPath(program))
    .map(([program, source]) => `${program} (package ${source})`);
  if (!onPath("initdb") && !existsSync("/usr/lib/postgresql")) missing.push("initdb (package postgresql)");
  if (!existsSync("/usr/share/OVMF")) missing.push("UEFI firmware for QEMU (package ovmf)");
  await findPython().catch((error: Error) => missing.push(error.message));
  if (process.getuid?.() !== 0) missing.push("root, to build the Debian guests and run programs inside them");
  return missing;
}
