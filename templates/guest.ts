import type { Host } from "./host";
import type { GuestSettings } from "./settings";
import type { Shell } from "./shell";

/** A host with its settings merged and checked. Its interfaces include the site routes. */
export interface Guest extends Host {
  /** The first label of `fqdn`. */
  readonly hostname: string;
  /** The same as `hostname` where no domain is known. */
  readonly fqdn: string;
  /** Without `hostname`. Guests whose settings are the same share this object, so it can key a cache. */
  readonly settings: GuestSettings;
}

/** cloud-init's cloud-config, with the keys that its YAML would have, such as `write_files`. */
export type CloudConfig = Readonly<Record<string, unknown>>;

/** What cloud-init is given for one guest, besides its instance id and host name. */
export interface GuestSetup {
  /** The metadata's `network`: cloud-init's version 1 or 2, or `{ config: "disabled" }`. */
  readonly network: Readonly<Record<string, unknown>>;
  /** The `cloudConfig` setting is merged into this afterwards. */
  readonly cloudConfig: CloudConfig;
  /**
   * Runs once, as root, late in the first boot. It starts with a `#!` line.
   * @default - none
   */
  readonly script?: Shell;
}
