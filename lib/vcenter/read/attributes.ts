import { readObjects } from "../client/properties";
import type { Session } from "../client/session";

/** The names of the custom attributes that are for VMs, or for every kind of object. */
export async function readAttributes(session: Session): Promise<string[]> {
  const fields = await readObjects(
    session,
    [session.service("customFieldsManager")],
    { CustomFieldsManager: ["field"] },
    ({ properties }) => properties.get("field")?.children ?? [],
  );
  const forVms = fields
    .flat()
    .filter((field) => (field.textAt("managedObjectType") || "VirtualMachine") === "VirtualMachine");
  return [...new Set(forVms.map((field) => field.textAt("name") ?? ""))].sort();
}
