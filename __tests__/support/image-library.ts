import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { App } from "cdktf";
import type { Construct } from "constructs";
import { FleetStack, ImageTemplate, type ImageTemplateProps } from "../../lib";
import { jsonOf, propsOf, type Props } from "./fleet";
import { hash } from "./image-mirror";
import { scratchWith } from "./image-scratch";
import type { Lab } from "./lab";

/** Writes a fleet whose VMs are cloned from this OVA, through the library `templates`. */
export function deployFrom(
  lab: Lab,
  ova: string,
  records: object[],
  props: Partial<ImageTemplateProps> = {},
  fleet: Props = {},
) {
  // The OVA's path is relative to the stack's folder, so that must be where OpenTofu runs.
  const outdir = scratchWith();
  mkdirSync(join(outdir, "stacks"));
  symlinkSync(lab.workspace.folder, join(outdir, "stacks", "fleet"));
  const debian12 = (scope: Construct) => new ImageTemplate(scope, "debian12", { ova, library: "templates", ...props });
  const templates = { ...fleet.templates, debian12 };
  const stack = new FleetStack(new App({ outdir }), "fleet", propsOf(records, { ...fleet, templates }));
  return lab.workspace.writeStack(jsonOf(stack));
}

/** The digest of each file that has arrived, by item. */
export function libraryItems(lab: Lab) {
  return lab.vcenter.command<Record<string, Record<string, string>>>("library-items", { name: "templates" });
}

/** The files of an item that holds this VMDK whole. The simulator keeps what follows its first two sectors. */
export function holding(vmdk: string) {
  const flat = basename(vmdk).replace(".vmdk", "-flat.vmdk");
  return expect.objectContaining({ [flat]: `sha256:${hash(readFileSync(vmdk).subarray(1024))}` });
}
