import { resolve } from "node:path";
import type { Construct } from "constructs";
import { inspected, isInspected, tellCommand, type Locate } from "../../fleet/inspection";
import type { FleetSettings } from "../../fleet/settings";
import { settleFleet, type SettledFleet } from "../../fleet/settle";
import { DEFAULT_RECORDS_FILE, readGuestRecords } from "../../guest/records";
import { InventoryError } from "../../inventory/inventory-error";
import type { ITemplate, TemplateName } from "../template";
import { isRealToken } from "../text/literal";
import type { FleetProps } from "./fleet-props";
import type { FleetShare } from "./share";

/** A whole fleet, before it is dealt out to stacks. */
export interface WholeFleet extends FleetShare {
  readonly settings: FleetSettings;
}

/** Makes the templates that are functions of `scope`, and settles every VM. */
export function settleProps(scope: Construct, props: FleetProps): WholeFleet {
  const templates = templatesOf(scope, props);
  const file = props.guestRecords ?? DEFAULT_RECORDS_FILE;
  const records = { file: resolve(file), guests: readGuestRecords(file) };
  const settings = { ...props, templates, records, isToken: isRealToken };
  const settled = settleFleet(settings);
  return { settings, settled, templates, makesObjectsOf: settled };
}

/** Tells a command that is inspecting this app what was settled, and throws if that has failed. */
export function approve(settled: SettledFleet, settings: FleetSettings, locate: Locate): void {
  if (isInspected()) tellCommand(inspected(settled, settings, locate));
  if (settled.failed) throw new InventoryError(settings.inventory.source, settled.problems);
}

function templatesOf(scope: Construct, { templates }: FleetProps): Map<string, TemplateName | ITemplate> {
  return new Map(
    Object.entries(templates).map(([os, source]) => [
      os,
      typeof source === "string" ? { name: source } : typeof source === "function" ? source(scope) : source,
    ]),
  );
}
