import { listObjects, readObjects } from "./client/properties";
import { withSession, type Session } from "./client/session";
import { referenceOf, type Reference } from "./client/soap";
import { xml } from "./client/xml";
import type { VcenterConnection } from "./connection";
import type { DiscoveredVm } from "./discovery";
import { sitesOf } from "./read/datacenters";
import { readTree } from "./read/tree";
import { readVms } from "./read/vms";

const UUIDS_IN_A_REQUEST = 5000;

/**
 * Some VMs as they are now, by the BIOS UUIDs that were given, which are the provider's ids. One that is gone or
 * unreadable is absent. Tags and storage policies are not read.
 */
export async function readLiveVms(
  uuids: readonly string[],
  connection: VcenterConnection = {},
): Promise<Map<string, DiscoveredVm>> {
  if (uuids.length === 0) return new Map();
  const asGiven = new Map(uuids.map((uuid) => [uuid.toLowerCase(), uuid]));
  return withSession(connection, async (session) => {
    const objects = await listObjects(session);
    const [tree, wanted] = await Promise.all([readTree(session, objects), find(session, objects, [...asGiven.keys()])]);
    const found = await readVms(session, wanted, tree, sitesOf(tree));
    return new Map(found.flatMap(({ kind, vm }) => (kind === "vm" ? [[asGiven.get(vm.uuid) ?? vm.uuid, vm]] : [])));
  });
}

/** One request for every VM's UUID costs less than a search for each. */
async function find(session: Session, objects: readonly Reference[], uuids: readonly string[]): Promise<Reference[]> {
  const holders = new Map<string | undefined, Reference[]>(uuids.map((uuid) => [uuid, []]));
  const identities = await readObjects(
    session,
    objects.filter(({ type }) => type === "VirtualMachine"),
    { VirtualMachine: ["config.uuid"] },
    ({ type, id, properties }) => ({ vm: { type, id }, uuid: properties.get("config.uuid")?.text.toLowerCase() }),
    UUIDS_IN_A_REQUEST,
  );
  for (const { vm, uuid } of identities) holders.get(uuid)?.push(vm);
  const chosen = [...holders].map(async ([uuid = "", vms]) => (vms.length > 1 ? searchFor(session, uuid) : vms));
  return (await Promise.all(chosen)).flat();
}

/** A replica or a copy can share a UUID. The VM that counts is the one that the provider's own search gives. */
async function searchFor(session: Session, uuid: string): Promise<Reference[]> {
  const args = xml`<uuid>${uuid}</uuid><vmSearch>true</vmSearch><instanceUuid>false</instanceUuid>`;
  return (await session.soap.call({ method: "FindByUuid", on: session.service("searchIndex"), args })).map(referenceOf);
}
