import { batchesOf } from "../client/properties";
import type { Session } from "../client/session";
import { referenceOf, SoapClient, type Reference } from "../client/soap";
import { VcenterError } from "../client/vcenter-error";
import { xml, type Xml, type XmlElement } from "../client/xml";

export interface StoragePolicies {
  readonly names: readonly string[];
  /** By the VM's id. */
  readonly ofVm: ReadonlyMap<string | undefined, string | undefined>;
}

const ENDPOINT = { path: "/pbm", namespace: "pbm", version: "2.0" };
const SERVICE_INSTANCE = { type: "PbmServiceInstance", id: "ServiceInstance" };
const VMS_IN_A_QUERY = 1000;

/** The role "Read-only" does not reach them, so the rest is discovered without. */
export async function readStoragePolicies(
  session: Session,
  vms: readonly Reference[],
): Promise<StoragePolicies | undefined> {
  const { transport, soap } = session;
  try {
    return await read(new SoapClient(transport, { ...ENDPOINT, cookie: soap.endpoint.cookie }), vms);
  } catch (error) {
    if (!(error instanceof VcenterError)) throw error;
    const [cause] = error.message.split(". ");
    transport.warn(`Storage policies are left out. They need the privilege StorageProfile.View. ${cause}.`);
    return undefined;
  }
}

async function read(client: SoapClient, vms: readonly Reference[]): Promise<StoragePolicies> {
  const [content] = await client.call({ method: "PbmRetrieveServiceContent", on: SERVICE_INSTANCE });
  const manager = content?.at("profileManager");
  if (!manager) throw new VcenterError("vCenter has no service for them");
  const ask = (method: string, args: Xml): Promise<XmlElement[]> =>
    client.call({ method, on: referenceOf(manager), args });

  const ids = await ask(
    "PbmQueryProfile",
    xml`<resourceType><resourceType>STORAGE</resourceType></resourceType><profileCategory>REQUIREMENT</profileCategory>`,
  );
  if (ids.length === 0) return { names: [], ofVm: new Map() };
  const wanted = ids.map((id) => xml`<profileIds><uniqueId>${id.textAt("uniqueId") ?? ""}</uniqueId></profileIds>`);
  const [policies, ...associations] = await Promise.all([
    ask("PbmRetrieveContent", xml`${wanted}`),
    ...batchesOf(vms, VMS_IN_A_QUERY).map((batch) => ask("PbmQueryAssociatedProfiles", xml`${batch.map(entity)}`)),
  ]);
  const names = new Map(policies.map((policy) => [policy.textAt("profileId.uniqueId"), policy.textAt("name") ?? ""]));
  return {
    names: [...names.values()].sort(),
    ofVm: new Map(
      associations.flat().map((one) => [one.textAt("object.key"), names.get(one.textAt("profileId.uniqueId"))]),
    ),
  };
}

function entity({ id }: Reference): Xml {
  return xml`<entities><objectType>virtualMachine</objectType><key>${id}</key></entities>`;
}
