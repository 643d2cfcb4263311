import { freebsdSetup } from "../../templates/freebsd/setup";
import type { Guest, GuestSetup } from "../../templates/guest";
import { debianFamily } from "../../templates/linux/debian";
import { enterpriseFamily } from "../../templates/linux/enterprise";
import { linuxSetup } from "../../templates/linux/setup";
import { freebsdProblems, linuxProblems } from "./os-limits";

/** How one OS turns a host's names, interfaces and settings into what cloud-init is given. */
export interface GuestOs {
  /** Its key in `byOs`, such as `freebsd`. */
  readonly name: string;
  /**
   * Wider keys of `byOs` that apply to it too, widest first.
   * @default - none
   */
  readonly families?: readonly string[];
  /** Whether this is the OS that a site spells so, such as `FreeBSD 14.3`. */
  matches(spelling: string): boolean;
  /**
   * What this OS cannot do for the guest: one message each, naming the field and the remedy.
   * @default - it can do everything
   */
  check?(guest: Guest): readonly string[];
  /** Must give the same result for the same guest. */
  setUp(guest: Guest): GuestSetup;
}

const debian = { families: ["linux"], check: linuxProblems("debian"), setUp: linuxSetup(debianFamily) };
const enterprise = {
  families: ["linux", "el"],
  check: linuxProblems("enterprise"),
  setUp: linuxSetup(enterpriseFamily),
};

/** The built-in operating systems. */
export const GuestOs: Readonly<Record<"freebsd" | "ubuntu" | "debian" | "rocky" | "almaLinux" | "rhel", GuestOs>> = {
  freebsd: { name: "freebsd", matches: spelled("free[ _-]?bsd|fbsd"), check: freebsdProblems, setUp: freebsdSetup },
  ubuntu: { name: "ubuntu", matches: spelled("ubuntu(server)?|jammy|noble|resolute"), ...debian },
  debian: { name: "debian", matches: spelled("debian|bookworm|trixie"), ...debian },
  rocky: { name: "rocky", matches: spelled("rocky(linux)?"), ...enterprise },
  almaLinux: { name: "almalinux", matches: spelled("alma(linux)?"), ...enterprise },
  rhel: { name: "rhel", matches: spelled("rhel|red[ _-]?hat|el(?=[ _-]?\\d)"), ...enterprise },
};

function spelled(words: string): (spelling: string) => boolean {
  const pattern = new RegExp(`(?<![a-z])(${words})(?![a-z])`, "i");
  return (spelling) => pattern.test(spelling);
}
