import { requestLimits, type RequestLimits } from "../http/limits";
import { systemAuthorities } from "../http/system-authorities";
import { tlsOptions, type TlsChoices, type TlsOptions } from "../http/tls";
import { UserError } from "../user-error";

/** How to reach vCenter. `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` are honoured. */
export interface VcenterConnection extends TlsChoices, Partial<RequestLimits> {
  /**
   * Holds the provider's `VSPHERE_SERVER`, `VSPHERE_USER`, `VSPHERE_PASSWORD` and `VSPHERE_ALLOW_UNVERIFIED_SSL`.
   * @default process.env
   */
  readonly env?: NodeJS.ProcessEnv;
  /**
   * vCenter's name, with its port if that is not 443.
   * @default - `VSPHERE_SERVER`
   */
  readonly server?: string;
  /** @default - `VSPHERE_USER` */
  readonly user?: string;
  /** @default - `VSPHERE_PASSWORD` */
  readonly password?: string;
  /** Stops the work. The sessions are still logged out. */
  readonly signal?: AbortSignal;
  /** Called after every answer. */
  readonly onProgress?: (progress: VcenterProgress) => void;
  /** Told of what deserves a look but does not stop the work. */
  readonly onWarning?: (message: string) => void;
}

export interface VcenterProgress {
  readonly requests: number;
  /** Objects of all kinds that have been read. */
  readonly objects: number;
}

/** A checked {@link VcenterConnection}, with the environment and the defaults filled in. */
export interface Settings extends RequestLimits {
  readonly server: string;
  readonly user: string;
  readonly password: string;
  readonly tls: TlsOptions;
}

const VMS_IN_A_REQUEST = 100;

export function resolveSettings(connection: VcenterConnection): Settings {
  const { env = process.env } = connection;
  const { server = env.VSPHERE_SERVER, user = env.VSPHERE_USER, password = env.VSPHERE_PASSWORD } = connection;
  if (!server || !user || !password) {
    const given = { VSPHERE_SERVER: server, VSPHERE_USER: user, VSPHERE_PASSWORD: password };
    const missing = Object.entries(given).flatMap(([name, value]) => (value ? [] : [name]));
    throw new UserError(`The login to vCenter is incomplete. Set ${missing.join(" and ")}, as for OpenTofu.`);
  }
  // Naming an authority asks for the check, whatever the environment says.
  const insecure = connection.insecure ?? (connection.caFile === undefined && allowsUnverified(env));
  const tls = tlsOptions({ ...connection, insecure });
  return {
    server: hostOf(server),
    user,
    password,
    tls: insecure || tls.ca ? tls : { ...tls, ca: systemAuthorities(env) },
    ...requestLimits(connection, VMS_IN_A_REQUEST),
  };
}

// These messages do not repeat the value: people put passwords in addresses.
function hostOf(server: string): string {
  const text = `https://${server.trim().replace(/^https:\/\//i, "")}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (server.includes("@")) {
    throw new UserError("vCenter's address holds a login. Remove it, and set VSPHERE_USER and VSPHERE_PASSWORD.");
  }
  if (!url || !/^\/((sdk|ui)(\/.*)?)?$/.test(url.pathname)) {
    throw new UserError("vCenter's address is not a host name. Write VSPHERE_SERVER as vcenter.example.org.");
  }
  return url.host;
}

/** The provider takes these spellings and no others. */
function allowsUnverified({ VSPHERE_ALLOW_UNVERIFIED_SSL: value = "" }: NodeJS.ProcessEnv): boolean {
  if (/^(1|t|T|true|True|TRUE)$/.test(value)) return true;
  if (/^(|0|f|F|false|False|FALSE)$/.test(value)) return false;
  throw new UserError("VSPHERE_ALLOW_UNVERIFIED_SSL is neither true nor false. Make it one of them, or unset it.");
}
