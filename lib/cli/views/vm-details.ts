import type { InspectedVm } from "../../fleet/inspection";
import type { GuestPayload } from "../../guest/payload";
import { redactSecrets } from "../../guest/redact";
import { isDerivedMac } from "../../inventory/mac";
import { describeVm } from "../../inventory/problem";
import type { InterfaceSpec, VmSpec } from "../../inventory/vm-spec";
import { UserError } from "../../user-error";
import { actionOf, type Action } from "./check-result";

export const METADATA = "metadata";

type FromSpec = "id" | "name" | "status" | "url" | "vsphereName" | "os" | "cpus" | "memoryMiB";
type FromFleet = "template" | "origin" | "placement" | "hardware" | "disks" | "windows";

/** An adopted VM has a MAC of its own where NetBox gives none. */
export type ShownInterface = Omit<InterfaceSpec, "mac"> & { readonly mac?: string };

/** What `show --json` prints. Fields are picked one by one, so that no config context gets in. */
export interface VmDetails extends Pick<VmSpec, FromSpec>, Pick<InspectedVm, FromFleet> {
  readonly action: Action;
  readonly interfaces: readonly ShownInterface[];
  /** Absent outside a project, as `address` is. */
  readonly stack?: string;
  readonly address?: string;
  /** With secrets hidden. Absent for an adopted VM. */
  readonly cloudInit?: GuestPayload;
}

export function vmDetails(vm: InspectedVm): VmDetails {
  const { spec, stack, address, template, origin, placement, hardware, disks, interfaces, payload, windows } = vm;
  const { id, name, status, url, vsphereName, os, cpus, memoryMiB } = spec;
  return {
    ...{ id, name, status, action: actionOf(vm), url, vsphereName },
    ...(stack && { stack, address }),
    ...{ os, template, origin, placement, cpus, memoryMiB, hardware, disks },
    interfaces: interfaces.map((nic) =>
      origin === "adopted" && isDerivedMac(nic.mac, nic.id) ? { ...nic, mac: undefined } : nic,
    ),
    windows,
    cloudInit: payload && {
      metadata: redactSecrets(payload.metadata),
      parts: payload.parts.map((part) => ({ ...part, content: redactSecrets(part.content) })),
    },
  };
}

/** The text of the metadata, or of the part with this file name. */
export function partOf(vm: VmDetails, name: string): string {
  if (!vm.cloudInit) throw new UserError(`${describeVm(vm)} is given no cloud-init, so it has no parts.`);
  const { metadata, parts } = vm.cloudInit;
  const content = name === METADATA ? metadata : parts.find(({ filename }) => filename === name)?.content;
  if (content !== undefined) return content.endsWith("\n") ? content : `${content}\n`;
  const names = [METADATA, ...parts.map(({ filename }) => filename)];
  throw new UserError(`${describeVm(vm)} has no part "${name}". Choose from ${names.join(", ")}.`);
}
