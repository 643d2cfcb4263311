import type { Guest } from "../../templates/guest";
import type { Host } from "../../templates/host";
import { metadata } from "../../templates/metadata";
import { diskProblems } from "./disk-problems";
import { fingerprint } from "./fingerprint";
import { GuestOs } from "./guest-os";
import { hostNames, toHostName } from "./host-name";
import { hostProblems } from "./host-problems";
import { listenProblems } from "./listen-problems";
import { recognize, unknownOsMessage } from "./os-spelling";
import { userDataParts } from "./parts";
import type { GuestPayload } from "./payload";
import type { GuestProblem } from "./problem";
import type { GuestDefaults } from "./settings/defaults";
import { SettingsLayers, type GuestOverride } from "./settings/layers";
import { withSiteRoutes } from "./site-routes";
import { windowsGuest, type WindowsResult } from "./windows/customization";
import { parseWindowsSettings, type WindowsSettings } from "./windows/settings";
import { WINDOWS } from "./windows/windows-os";

export interface RenderOptions {
  /** As stated with the template. @default - recognized from the host's `os` */
  readonly os?: GuestOs | string;
  /** Later ones win. @default - none */
  readonly overrides?: readonly GuestOverride[];
}

export interface RenderedGuest {
  readonly payload: GuestPayload;
  readonly fingerprint: string;
  /** What the payload was made from. */
  readonly guest: Guest;
  readonly os: GuestOs;
}

export type RenderResult = RenderedGuest | { readonly problems: readonly GuestProblem[] };

/** Turns hosts into what their guests are given, under one fleet's settings. */
export class GuestRenderer {
  /** Problems of the fleet's settings. While there are any, `render` gives no payload, and does not repeat them. */
  readonly problems: readonly GuestProblem[];
  private readonly known: readonly GuestOs[];
  private readonly layers: SettingsLayers;

  /** `operatingSystems` are tried before the built-in ones. */
  constructor(defaults: GuestDefaults | undefined, operatingSystems: readonly GuestOs[] = []) {
    this.known = [...operatingSystems, ...Object.values(GuestOs)];
    this.layers = new SettingsLayers(defaults, [...this.known, WINDOWS]);
    this.problems = this.layers.problems;
  }

  /** Whether vCenter is to set this OS up, through {@link customize}. A `GuestOs` that claims Windows comes first. */
  isWindows(os: GuestOs | string): boolean {
    return typeof os === "string" && WINDOWS.matches(os) && !recognize(os, this.known);
  }

  customize(host: Host, { os = host.os, overrides = [] }: RenderOptions, given?: WindowsSettings): WindowsResult {
    if (this.problems.length > 0) return { problems: hostProblems(host) };
    const spellings = [os, host.os].filter((each): each is string => typeof each === "string" && WINDOWS.matches(each));
    const [resolved, windows] = [this.layers.resolve(WINDOWS, spellings, overrides), parseWindowsSettings(given)];
    const problems = [
      ...hostProblems(host),
      ...[resolved, windows].flatMap((each) => ("problems" in each ? each.problems : [])),
    ];
    if (problems.length > 0 || "problems" in resolved || "problems" in windows) return { problems };
    return windowsGuest(host, resolved.value, windows.value);
  }

  render(host: Host, { os: stated = host.os, overrides = [] }: RenderOptions = {}): RenderResult {
    const spelling = typeof stated === "string" ? stated : stated.name;
    const os = typeof stated === "string" ? recognize(stated, this.known) : stated;
    if (!os) return { problems: [{ message: unknownOsMessage(spelling, [...this.known, WINDOWS]) }] };
    const problems = hostProblems(host);
    if (this.problems.length > 0) return { problems };

    const resolved = this.layers.resolve(os, os.matches(host.os) ? [spelling, host.os] : [spelling], overrides);
    if ("problems" in resolved) return { problems: [...problems, ...resolved.problems] };
    if (problems.length > 0) return { problems };

    const { hostname, settings } = resolved.value;
    const names = hostNames(hostname ?? toHostName(host.name), settings.domain);
    if (!names) return { problems: [{ message: noHostName(host) }] };
    const { interfaces, problems: routeProblems } = withSiteRoutes(host, settings.routes);
    const { instanceId, name, disks } = host;
    const guest: Guest = { instanceId, name, os: host.os, interfaces, disks, ...names, settings };
    const messages = [
      ...routeProblems,
      ...listenProblems(host, settings),
      ...diskProblems(guest),
      ...(os.check?.(guest) ?? []),
    ];
    if (messages.length > 0) return { problems: messages.map((message) => ({ message })) };

    const setup = os.setUp(guest);
    const parts = userDataParts(guest, setup);
    if (parts.some(({ content }) => /[^\n -~]/.test(content))) return { problems: [{ message: notAscii(os) }] };
    return {
      payload: { metadata: metadata(guest, setup.network), parts },
      fingerprint: fingerprint(hostname ?? host.name, host, settings),
      guest,
      os,
    };
  }
}

function noHostName({ name }: Host): string {
  return (
    `name ${JSON.stringify(name)} yields no host name, which needs letters or digits, at most 63 between dots. ` +
    "Rename the VM, or give it the guest setting `hostname`."
  );
}

function notAscii({ name }: GuestOs): string {
  return `the script of GuestOs ${name} is not printable ASCII. Indent with spaces, and pass other text to \`sh\` as a value.`;
}
