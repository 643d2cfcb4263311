import { createHash } from "node:crypto";
import { MAX_SLOTS, scsiAddress } from "../../fleet/disk-slots";
import { options, problemsIn } from "../../fleet/setting-schemas";
import { TextChecks } from "../../fleet/text-checks";
import { oversizedValues } from "../../guest/guestinfo";
import { GuestRenderer, type RenderedGuest } from "../../guest/renderer";
import type { WindowsGuest } from "../../guest/windows/customization";
import { InventoryError } from "../../inventory/inventory-error";
import { type Problem } from "../../inventory/problem";
import { isRealToken } from "../text/literal";
import { slotsOf } from "./disks";
import type { VmProps } from "./vm-props";

const MAX_NICS = 10;
const MAC = /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/;

/** One for each NIC. Those that are made up start with 02, so that they meet none of vCenter's or a fleet's. */
export function macsOf(path: string, { name, interfaces }: VmProps): string[] {
  return interfaces.map(
    (nic) => nic.mac?.toLowerCase() ?? `02${digest(path, name, nic.name).slice(0, 10).replace(/../g, ":$&")}`,
  );
}

/** Checks a VM that no fleet has checked, and renders its guest. */
export function loneGuest(path: string, props: VmProps, macs: readonly string[]): RenderedGuest | WindowsGuest {
  const os = props.os ?? props.template.os;
  const renderer = new GuestRenderer(props.guest);
  const problems: Problem[] = [...renderer.problems, ...problemsOf(props, macs).map((message) => ({ message }))];
  if (os === undefined) problems.push({ message: 'the OS is not known. Give `os`, such as "freebsd14".' });
  if (os === undefined || problems.length > 0) throw new InventoryError(path, problems);

  const host = {
    instanceId: `vm-${digest(path).slice(0, 16)}`,
    name: props.name,
    os: typeof os === "string" ? os : os.name,
    interfaces: props.interfaces.map((nic, index) => ({ ...nic, network: undefined, mac: macs[index] ?? "" })),
    disks: props.disks.map(({ name, sizeGiB, slot }, index) => ({
      name,
      sizeGiB,
      address: scsiAddress(slot ?? index),
    })),
  };
  const rendered = renderer.isWindows(os)
    ? renderer.customize(host, { os }, props.windows)
    : renderer.render(host, { os });
  if ("problems" in rendered) throw new InventoryError(path, rendered.problems);
  if ("customization" in rendered) return rendered;
  const oversized = oversizedValues(rendered.payload, props.extraConfig).map((message) => ({ message }));
  if (oversized.length > 0) throw new InventoryError(path, oversized);
  return rendered;
}

function problemsOf(props: VmProps, macs: readonly string[]): string[] {
  const text = new TextChecks(isRealToken);
  const problems = [...text.options(props), ...text.name(props.name), ...text.folder(props.folder)];
  const { shutdownTimeoutMinutes: minutes } = props;
  problems.push(...problemsIn("shutdownTimeoutMinutes", options.shutdownTimeoutMinutes.optional(), minutes));
  const slots = slotsOf(props);
  const ascending = slots.every((slot, index) => Number.isInteger(slot) && slot > (slots[index - 1] ?? -1));
  if (slots[0] !== 0 || !ascending || slots.some((slot) => slot >= MAX_SLOTS)) {
    problems.push(`disks has the slots [${slots.join(", ")}]. Start with 0 and go up, to ${MAX_SLOTS - 1} at most.`);
  }
  for (const name of Object.keys(props.guest?.disks ?? {})) {
    if (props.disks.some((disk) => disk.name === name)) continue;
    problems.push(`guest.disks has ${JSON.stringify(name)}, and no disk has that \`name\`. Give it to one.`);
  }
  if (macs.length < 1 || macs.length > MAX_NICS) {
    problems.push(`interfaces has ${macs.length} entries. Give 1 to ${MAX_NICS}.`);
  }
  for (const [index, mac] of macs.entries()) {
    if (!MAC.test(mac)) problems.push(`interfaces[${index}].mac is "${mac}". Write it like 00:50:56:00:00:01.`);
    if (macs.indexOf(mac) < index)
      problems.push(`interfaces[${index}] repeats a name or a MAC. Give each interface a name and a MAC of its own.`);
  }
  return problems;
}

function digest(...parts: readonly string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}
