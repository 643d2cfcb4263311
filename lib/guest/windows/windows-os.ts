import type { GuestSettings } from "../../../templates/settings";
import type { GuestOs } from "../guest-os";

/** What tells one OS from another, and so picks its entries in `byOs`. */
export type OsIdentity = Pick<GuestOs, "name" | "families" | "matches">;

const SPELLING = /windows|(?<![a-z])((ms)?win(srv|svr|serv(er)?)?(?![a-z])|w2k\d|ws[ _-]?20\d\d)/i;

/** No `GuestOs`, since vCenter sets it up and not cloud-init. */
export const WINDOWS: OsIdentity = { name: "windows", matches: (spelling) => SPELLING.test(spelling) };

const MEANINGFUL: readonly string[] = [
  "hostname",
  "domain",
  "timezone",
  "nameservers",
  "searchDomains",
  "routes",
] satisfies (keyof GuestSettings)[];

/** The names of those guest settings that only cloud-init could apply. */
export function withoutMeaning(settings: GuestSettings): string[] {
  return Object.entries(settings).flatMap(([name, value]) =>
    value === undefined || name === "replace" || MEANINGFUL.includes(name) ? [] : name,
  );
}

/** Wider layers serve other systems too, and Windows passes over what it cannot use. Its own layers have no excuse. */
export function windowsLayerProblems(layers: readonly GuestSettings[]): string[] {
  return layers
    .flatMap(withoutMeaning)
    .map(
      (name) =>
        `byOs gives Windows \`${name}\`, which only cloud-init can apply. Remove it. Windows takes ${MEANINGFUL.join(", ")}, and the prop \`windows\`.`,
    );
}
