import { GuestOs } from "./guest-os";

/** The operating systems whose guests run the same steps. */
export type OsFamily = "freebsd" | "debian" | "enterprise";

/** Undefined for an OS with a `setUp` of its own: nobody knows what that has done to its guests. */
export function familyOf(os: GuestOs): OsFamily | undefined {
  if (os.setUp === GuestOs.freebsd.setUp) return "freebsd";
  if (os.setUp === GuestOs.debian.setUp) return "debian";
  return os.setUp === GuestOs.rhel.setUp ? "enterprise" : undefined;
}
