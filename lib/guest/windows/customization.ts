import type { Host } from "../../../templates/host";
import type { GuestSettings } from "../../../templates/settings";
import { fingerprint } from "../fingerprint";
import { hostNames, toHostName } from "../host-name";
import type { GuestProblem } from "../problem";
import type { Resolved } from "../settings/layers";
import { withSiteRoutes } from "../site-routes";
import { windowsNetwork, type WindowsAdapter } from "./network";
import type { WindowsDomain, WindowsSettings } from "./settings";
import { timeZoneIndex } from "./time-zone";
import { withoutMeaning } from "./windows-os";

/** All that vCenter is told about a new Windows VM. It holds no secret, only the names of variables. */
export interface WindowsCustomization {
  readonly computerName: string;
  readonly dnsDomain?: string;
  /** One of these two. */
  readonly workgroup?: string;
  readonly domain?: Required<WindowsDomain>;
  readonly timeZone: string;
  readonly timeZoneIndex: number;
  readonly adapters: readonly WindowsAdapter[];
  readonly nameservers: readonly string[];
  readonly searchDomains: readonly string[];
  readonly firstLogonCommands: readonly string[];
  readonly adminPasswordVariable: string;
  /** Absent where the VM takes the default variable, or else goes without a key. */
  readonly productKeyVariable?: string;
  readonly timeoutMinutes: number;
  /** Guest settings that the VM inherits and that only cloud-init could apply. */
  readonly unusedSettings: readonly string[];
  /** What `finishNetworkByHand` leaves to the user. */
  readonly leftOut: readonly string[];
}

export interface WindowsGuest {
  readonly customization: WindowsCustomization;
  readonly fingerprint: string;
  readonly host: Host;
}

export type WindowsResult = WindowsGuest | { readonly problems: readonly GuestProblem[] };

export const MAX_NAME_LENGTH = 15;
const RENAME = "Rename the VM, or give it the guest setting `hostname`.";
const BY_HAND = "Remove that, or set `windows.finishNetworkByHand` and set it up inside the guest.";

export function windowsGuest(host: Host, { hostname, settings }: Resolved, windows: WindowsSettings): WindowsResult {
  const { timezone = "UTC", nameservers = [], searchDomains = [] } = settings;
  const { domain, workgroup = domain ? undefined : "WORKGROUP", firstLogonCommands = [] } = windows;
  const names = hostNames(hostname ?? toHostName(host.name), settings.domain);
  const routed = withSiteRoutes(host, settings.routes);
  const { adapters, leftOut } = windowsNetwork(routed.interfaces);
  const index = timeZoneIndex(timezone);

  const messages = [...nameProblems(names?.hostname, workgroup), ...routed.problems];
  if (index === undefined) {
    messages.push(
      `Windows customization has no time zone like ${timezone}. Give another \`timezone\` in byOs.windows.`,
    );
  }
  if (domain && nameservers.length === 0 && adapters.every(({ address4 }) => address4)) {
    messages.push(
      `it cannot find the domain ${domain.name} with no name server. Give the guest setting \`nameservers\`.`,
    );
  }
  const problems = [
    ...messages.map((message) => ({ message })),
    ...(windows.finishNetworkByHand ? [] : leftOut.map((each) => ({ ...each, message: `${each.message} ${BY_HAND}` }))),
  ];
  if (!names || index === undefined || problems.length > 0) return { problems };

  const customization: WindowsCustomization = {
    computerName: names.hostname,
    dnsDomain: names.fqdn.slice(names.hostname.length + 1) || undefined,
    workgroup,
    domain: domain && { ...domain, passwordVariable: domain.passwordVariable ?? "windows_domain_password" },
    timeZone: timezone,
    timeZoneIndex: index,
    adapters,
    nameservers,
    searchDomains,
    firstLogonCommands,
    adminPasswordVariable: windows.adminPasswordVariable ?? "windows_admin_password",
    productKeyVariable: windows.productKeyVariable,
    timeoutMinutes: windows.timeoutMinutes ?? 30,
    unusedSettings: withoutMeaning(settings),
    leftOut: leftOut.map(({ where, message }) => (where ? `${where}: ${message}` : message)),
  };
  return { customization, host, fingerprint: fingerprint(hostname ?? host.name, host, lasting(settings, windows)) };
}

/** What a guest keeps of its settings, and so can fall behind on. State holds a digest of this: never change it. */
function lasting(settings: GuestSettings, { workgroup, domain, firstLogonCommands }: WindowsSettings): GuestSettings {
  const { timezone, nameservers, searchDomains, routes } = settings;
  const membership = { workgroup, joined: domain?.name };
  return {
    ...membership,
    domain: settings.domain,
    timezone,
    nameservers,
    searchDomains,
    routes,
    commands: firstLogonCommands,
  };
}

function nameProblems(name: string | undefined, workgroup: string | undefined): string[] {
  if (name === undefined) return [`its name yields no computer name, which needs letters and digits. ${RENAME}`];
  if (name.length > MAX_NAME_LENGTH) {
    return [`Windows would cut the computer name ${name} to ${MAX_NAME_LENGTH} characters. ${RENAME}`];
  }
  if (/^\d+$/.test(name)) return [`the computer name ${name} is all digits, which Windows refuses. ${RENAME}`];
  const isWorkgroup = name.toLowerCase() === workgroup?.toLowerCase();
  return isWorkgroup ? [`the computer name ${name} is that of its workgroup, which Windows refuses. ${RENAME}`] : [];
}
