/** How to reach NetBox. `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` are honoured. */
export interface NetboxConnection {
  /**
   * NetBox's address, with its base path if it has one.
   * @default - `NETBOX_URL`, else `NETBOX_API`
   */
  readonly url?: string;
  /**
   * An API token of either format.
   * @default - `NETBOX_TOKEN`
   */
  readonly token?: string;
  /**
   * Sent with every request, as an access proxy may ask.
   * @default - none
   */
  readonly headers?: Readonly<Record<string, string>>;
  /**
   * The certificates of the authorities to trust.
   * @default - those that Node.js trusts
   */
  readonly caFile?: string;
  /**
   * A client certificate, as PEM.
   * @default - none
   */
  readonly clientCertFile?: string;
  /**
   * The client certificate's key, as PEM.
   * @default - it is in `clientCertFile`
   */
  readonly clientKeyFile?: string;
  /**
   * Accepts any server certificate, so that anyone on the way can read the token.
   * @default false
   */
  readonly insecure?: boolean;
  /**
   * The time that one request may take.
   * @default 120
   */
  readonly timeoutSeconds?: number;
  /**
   * How often a request is repeated after a passing problem.
   * @default 4
   */
  readonly retries?: number;
  /**
   * The most requests under way at once.
   * @default 4
   */
  readonly concurrency?: number;
  /**
   * Rows to ask for in one request. NetBox may give fewer.
   * @default 1000
   */
  readonly pageSize?: number;
  /**
   * Stops the work.
   * @default - the work runs to its end
   */
  readonly signal?: AbortSignal;
}

/** What one of NetBox's filters is compared with: mostly a slug, a name or an id. */
export type FilterValue = string | number | boolean;

/** NetBox's own filters for VMs, such as `{ cluster: ["prod-a", "prod-b"], tag: "managed" }`. */
export type Filters = Readonly<Record<string, FilterValue | readonly FilterValue[]>>;

/** How far a pull has come. */
export interface PullProgress {
  /** Requests to NetBox so far. */
  readonly requests: number;
  /** Objects of all kinds that have been read. */
  readonly objects: number;
}

/** Which NetBox to read, and what to keep of it. */
export interface PullOptions extends NetboxConnection {
  /**
   * Selects VMs on the server. A `status` filter always lets `decommissioning` through as well.
   * @default - every VM
   */
  readonly filters?: Filters;
  /**
   * The keys of config contexts to keep, such as `vsphere` or `site.dns`. The others, and any secrets in them, are dropped.
   * @default - every key
   */
  readonly contextKeys?: readonly string[];
  /**
   * The schema id of a branch of the netbox-branching plugin.
   * @default - main
   */
  readonly branch?: string;
  /**
   * Goes on where NetBox counts more interfaces, disks or addresses than it shows.
   * @default false
   */
  readonly ignoreCounts?: boolean;
  /**
   * Called after every page.
   * @default - nobody is told
   */
  readonly onProgress?: (progress: PullProgress) => void;
  /**
   * Told of what deserves a look but does not stop the pull.
   * @default - nobody is told
   */
  readonly onWarning?: (message: string) => void;
}
