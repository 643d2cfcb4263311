import type { Session } from "./session";
import { referenceOf, type Call, type Reference } from "./soap";
import type { Outcome } from "./transport";
import { xml, type Xml, type XmlElement } from "./xml";

/** The paths to read, by the type of object. A type's paths are read of its subtypes too. */
export type PropertyPaths = Readonly<Record<string, readonly string[]>>;

/** What was read of one object. A property that is unset is absent. */
export interface ManagedObject extends Reference {
  readonly properties: ReadonlyMap<string, XmlElement>;
  /** vCenter failed to give some of its properties. */
  readonly incomplete: boolean;
}

/** The login is at fault, and not the object. */
const REFUSALS = ["NoPermission", "NotAuthenticated"];
/** How some releases say that an optional property, or a key of a list, is not there. */
const ABSENCES = ["InvalidProperty", "NotFound"];

/** Every object that the login can see. The view that this makes ends with the session. */
export async function listObjects(session: Session): Promise<Reference[]> {
  const root = session.service("rootFolder");
  const args = xml`<container type="${root.type}">${root.id}</container><recursive>true</recursive>`;
  const views = await session.soap.call({ method: "CreateContainerView", on: session.service("viewManager"), args });
  const [view] = await readObjects(session, views.map(referenceOf), { ContainerView: ["view"] }, (object) => object);
  if (!view || view.incomplete) throw session.transport.error("vCenter failed to list its objects. Run this again.");
  return view.properties.get("view")?.children.map(referenceOf) ?? [];
}

/**
 * Reads objects a batch at a time, and several batches at once. Each is converted as soon as it is parsed, so that no
 * answer is ever a whole tree in memory. An object that has been deleted since it was listed is left out.
 */
export async function readObjects<T>(
  session: Session,
  objects: readonly Reference[],
  paths: PropertyPaths,
  convert: (object: ManagedObject) => T,
  batchSize = session.transport.settings.pageSize,
): Promise<T[]> {
  const batches = batchesOf(objects, batchSize).map((batch) =>
    session.transport.persist(() => readBatch(session, batch, paths, convert)),
  );
  return (await Promise.all(batches)).flat();
}

export function batchesOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** A page's token is spent by asking, so after a failure the batch is read again from its start. */
async function readBatch<T>(
  session: Session,
  batch: readonly Reference[],
  paths: PropertyPaths,
  convert: (object: ManagedObject) => T,
): Promise<Outcome<T[]>> {
  const on = session.service("propertyCollector");
  const results: T[] = [];
  let call: Call = { method: "RetrievePropertiesEx", on, args: retrieval(batch, paths) };
  for (;;) {
    let count = 0;
    let refusal: XmlElement | undefined;
    const outcome = await session.soap.attempt(call, (content, parent) => {
      if (content.name !== "objects" || parent.name !== "returnval") return false;
      count++;
      const faults = faultsOf(content);
      refusal ??= faults.find(({ type }) => REFUSALS.includes(type));
      const isGone = faults.some(({ type }) => type === "ManagedObjectNotFound");
      if (!refusal && !isGone) results.push(convert(objectOf(content)));
      return true;
    });
    if (!("body" in outcome)) return outcome;
    if (refusal) return session.soap.explainFault(refusal, "", call.method);
    session.transport.countObjects(count);
    const token = outcome.body[0]?.textAt("token");
    if (!token) return { body: results };
    if (count === 0)
      return {
        message:
          "vCenter gave an empty page of a list that has more. Run this again, perhaps with another --page-size.",
        passing: true,
      };
    call = { method: "ContinueRetrievePropertiesEx", on, args: xml`<token>${token}</token>` };
  }
}

function retrieval(batch: readonly Reference[], paths: PropertyPaths): Xml {
  const properties = Object.entries(paths).map(
    ([type, names]) =>
      xml`<propSet><type>${type}</type>${names.map((name) => xml`<pathSet>${name}</pathSet>`)}</propSet>`,
  );
  const objects = batch.map(({ type, id }) => xml`<objectSet><obj type="${type}">${id}</obj></objectSet>`);
  return xml`
    <specSet>${properties}${objects}<reportMissingObjectsInResults>true</reportMissingObjectsInResults></specSet>
    <options><maxObjects>${batch.length}</maxObjects></options>`;
}

function faultsOf(content: XmlElement): XmlElement[] {
  return content.all("missingSet").flatMap((missing) => missing.at("fault.fault") ?? []);
}

function objectOf(content: XmlElement): ManagedObject {
  const properties = new Map<string, XmlElement>();
  for (const property of content.all("propSet")) {
    const value = property.at("val");
    if (value) properties.set(property.textAt("name") ?? "", value);
  }
  return {
    type: content.at("obj")?.type ?? "",
    id: content.textAt("obj") ?? "",
    properties,
    incomplete: faultsOf(content).some(({ type }) => !ABSENCES.includes(type)),
  };
}
