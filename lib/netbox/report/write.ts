import { isDeepStrictEqual } from "node:util";
import type { Client } from "../client";
import { ENDPOINTS } from "../fields";
import { NetboxError } from "../netbox-error";
import { netboxObject } from "../paging";
import type { NetboxObject } from "../snapshot";
import { trim } from "../trim";
import { VM_INTERFACE, type VmBundle } from "../vm-bundle";
import { macObjectsOf } from "./edits";
import type { ReportEdit, ReportedVm } from "./types";

const PRECONDITION_FAILED = 412;
const NOT_FOUND = 404;
const BAD_REQUEST = 400;

/** Writes one VM's edits, the status last, so that an active VM is one whose report was whole. */
export async function writeEdits(
  client: Client,
  live: VmBundle,
  edits: readonly ReportEdit[],
  contextKeys: readonly string[] | undefined,
): Promise<Pick<ReportedVm, "outcome" | "edits" | "notes">> {
  const written: ReportEdit[] = [];
  const onVm = edits.filter(({ field }) => field !== "mac");
  try {
    for (const edit of edits) {
      const row = edit.field === "mac" && live.interfaces.find(({ id }) => id === edit.interface.id);
      if (!row) continue;
      await patchUnlessEdited(client, "interfaces", row, contextKeys, () => macPatch(client, row, edit.to));
      written.push(edit);
    }
    if (onVm.length > 0) await patchUnlessEdited(client, "virtual_machines", live.vm, contextKeys, () => vmPatch(onVm));
    return { outcome: "written", edits, notes: [] };
  } catch (error) {
    if (!(error instanceof NetboxError)) throw error;
    if (error.status === BAD_REQUEST) return { outcome: "failed", edits: written, notes: [error.message] };
    if (error.status !== PRECONDITION_FAILED && error.status !== NOT_FOUND) throw error;
    const note = "It changed just now, or the token may not change it. Pull, apply and report again.";
    return { outcome: "skipped", edits: written, notes: [note] };
  }
}

/** A long report leaves time for edits, so each record is looked at once more. NetBox 4.6 closes even that gap. */
async function patchUnlessEdited(
  client: Client,
  kind: "virtual_machines" | "interfaces",
  row: NetboxObject,
  contextKeys: readonly string[] | undefined,
  patch: () => object | Promise<object>,
): Promise<void> {
  const path = `${ENDPOINTS[kind]}${row.id}/`;
  const { body, etag } = await client.send({ path, expect: netboxObject });
  if (!isDeepStrictEqual(trim(kind, body, contextKeys), row)) throw new NetboxError("Edited", PRECONDITION_FAILED);
  await client.send({ method: "PATCH", path, body: await patch(), ifMatch: etag, expect: netboxObject });
}

function vmPatch(edits: readonly ReportEdit[]): object {
  const fields = edits.map((edit) =>
    edit.field === "uuid" ? ["custom_fields", { [edit.customField]: edit.to }] : [edit.field, edit.to],
  );
  return Object.fromEntries(fields) as object;
}

async function macPatch(client: Client, row: NetboxObject, mac: string): Promise<object> {
  if (!("mac_addresses" in row)) return { mac_address: mac };
  // A report that was cut short may have left the object.
  const existing = macObjectsOf(row).find((each) => each.mac_address === mac);
  if (existing) return { primary_mac_address: existing.id };
  const body = { mac_address: mac, assigned_object_type: VM_INTERFACE, assigned_object_id: row.id };
  const created = await client.send({ method: "POST", path: "dcim/mac-addresses/", body, expect: netboxObject });
  return { primary_mac_address: created.body.id };
}
