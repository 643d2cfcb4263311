import { VSPHERE_LIMITS } from "../../input/limits";
import { show, toBoolean, toId } from "../../input/values";
import { type Family, isLinkLocal, parseHost } from "../../input/ip";
import type { DiscoveredNic } from "../../vcenter/discovery";
import { deriveMac, isReservedByVsphere, isUnicast } from "../mac";
import { compareIds } from "../order";
import type { InterfaceRecord } from "../records";
import { hasGuestMac, pairNics } from "../running/devices";
import { wiringOf } from "../running/port-group";
import type { InterfaceSpec, RunningVm, VmSpec } from "../vm-spec";
import { checkLink, type Link, toAddressing } from "./links";
import { Routing } from "./routing";
import { type Answer, TEXT, type VmCheck } from "./vm-check";

const FLAG: Answer<boolean> = { expected: "true or false", convert: toBoolean };
const DEFAULT_MTU = 1500;
const IGNORE = "If it exists only inside the guest, set vmware_ignore.";

interface Nic {
  readonly link: Link;
  readonly network: string;
  readonly switch?: string;
  readonly running?: DiscoveredNic;
  /** NetBox leaves the port group of the running NIC open. */
  readonly isKept?: boolean;
  readonly vlans: Map<number, Link>;
}

export function checkNetwork(check: VmCheck): Pick<VmSpec, "interfaces" | "primaryAddress" | "running"> {
  const records = check.vm.interfaces.filter((record, index, all) => {
    const where = `interface ${record.name}`;
    if (all[index - 1]?.name === record.name) check.report("two interfaces have this name. Rename one.", where);
    return !check.ask("ignoreInterface", record, FLAG, where);
  });
  const adapters = records.filter(({ parent }) => !parent);
  const pairs = check.machine && pairNics(adapters, check.machine.nics);
  const nics = adapters.map((record) => checkNic(check, record, pairs?.get(record))).filter((nic) => nic !== undefined);
  for (const record of records) if (record.parent) check.forGuest(() => addVlan(check, record, nics));

  if (nics.length === 0) check.report("it has no interface that becomes a NIC, and vSphere needs one. Add one.");
  if (nics.length > VSPHERE_LIMITS.nics) {
    check.report(`it has ${nics.length} NICs, and vSphere allows ${VSPHERE_LIMITS.nics}. Use VLAN sub-interfaces.`);
  }
  const links: Link[] = [];
  for (const { link, vlans } of nics) if (link.up) links.push(link, ...vlans.values());
  check.forGuest(() => new Routing(check, links).assign());
  const interfaces = nics.map((nic) => toSpec(check, nic));
  return {
    interfaces: check.rules.interfaceOrder === "id" ? interfaces.sort(compareIds) : interfaces,
    primaryAddress: primaryAddress(check, links),
    running: runningVm(check, nics),
  };
}

function runningVm({ match, isForeign }: VmCheck, nics: readonly Nic[]): RunningVm | undefined {
  if (!match) return undefined;
  const { machine, by: matchedBy } = match;
  const places = machine.nics.map((running) => {
    const nic = nics.find((one) => one.running === running);
    return nic && { interface: nic.link.record.id, isKept: nic.isKept ?? false };
  });
  return { path: machine.path, uuid: machine.uuid, built: !isForeign, machine, matchedBy, nics: places };
}

/** A disabled interface keeps its NIC: NICs go by position, so removing one would rewire those after it. */
function checkNic(check: VmCheck, record: InterfaceRecord, running?: DiscoveredNic): Nic | undefined {
  const where = `interface ${record.name}`;
  const network = check.ask("network", record, TEXT, where);
  const isGuestsOwn = check.isForeign && hasGuestMac(record);
  if (network === undefined && !running && (!record.enabled || isGuestsOwn)) return undefined;

  const link = check.forGuest(() => checkLink(check, record, record.enabled));
  const said = { network: network ?? undefined, switch: check.ask("switch", record, TEXT, where) ?? undefined };
  const wiring = running ? wiringOf(check, record, said, running) : said;
  if (wiring.network === undefined && network !== null) {
    check.report(`it has no port group. Give it a VLAN, or set vmware_network. ${IGNORE}`, where);
  }
  return { ...wiring, link, running, network: wiring.network ?? "", vlans: new Map() };
}

function addVlan(check: VmCheck, record: InterfaceRecord, nics: readonly Nic[]): void {
  const { id, name } = record.parent ?? {};
  const isParent = (other: InterfaceRecord): boolean =>
    id === undefined ? other.name === name || String(other.id) === name : other.id === id;
  if (!record.enabled || check.vm.interfaces.find(isParent)?.enabled === false) return;

  const link = checkLink(check, record, true);
  const report = (message: string): void => check.report(message, link.where);
  const parent = nics.find((nic) => isParent(nic.link.record));
  const vid = vlanId(record);
  if (!parent) report(`its parent ${show(name ?? id)} is not a NIC of this VM. Correct it. ${IGNORE}`);
  else if (!vid || vid > 4094) report(`it has a parent but no VLAN id from 1 to 4094. Give it a VLAN. ${IGNORE}`);
  else if (parent.vlans.has(vid)) report(`${parent.link.record.name} has VLAN ${vid} twice. Keep one.`);
  else parent.vlans.set(vid, link);

  const room = parent?.link.record.mtu ?? DEFAULT_MTU;
  if (parent && record.mtu !== undefined && record.mtu > room) {
    report(`mtu is ${record.mtu}, but its parent's is ${room}. Raise the parent's, or lower this one.`);
  }
}

function vlanId({ raw, untaggedVlan, taggedVlans, name }: InterfaceRecord): number | undefined {
  const onlyTagged = taggedVlans.length === 1 ? taggedVlans[0] : undefined;
  return toId(raw.vid ?? untaggedVlan?.vid ?? onlyTagged?.vid ?? /\.(\d+)$/.exec(name)?.[1]);
}

function toSpec(check: VmCheck, { link, network, switch: distributedSwitch, vlans }: Nic): InterfaceSpec {
  const tagged = [...vlans].sort(([a], [b]) => a - b).map(([vid, vlan]) => ({ ...toAddressing(vlan), vid }));
  return Object.assign(
    toAddressing(link),
    { id: link.record.id, mac: checkMac(check, link), network },
    distributedSwitch ? { switch: distributedSwitch } : undefined,
    tagged.length > 0 ? { vlans: tagged } : undefined,
  );
}

function checkMac(check: VmCheck, { record: { id, macs }, where }: Link): string {
  const [recorded] = macs;
  if (macs.length > 1) check.report(`it has ${macs.length} MAC addresses. Make one of them primary.`, where);
  if (recorded !== undefined && !isUnicast(recorded)) {
    check.report(`mac_address ${recorded} is not one that a NIC can have. Correct it, or remove it.`, where);
  }
  const usable = recorded !== undefined && !isReservedByVsphere(recorded);
  const mac = usable ? recorded : check.attempt(() => deriveMac(id), where);
  if (mac === undefined) return "";
  const value = usable ? mac : `${mac}, derived from interface id ${id},`;
  check.rules.claims.add("MAC", mac, { vm: check.reference, where, value });
  return mac;
}

/** NetBox's choice, which may be a NAT address; else the address that the default route leaves from. */
function primaryAddress(check: VmCheck, links: readonly Link[]): string | undefined {
  const [chosen] = check.vm.primaryAddresses.map((address) => {
    const ip = parseHost(address);
    if (!ip) check.report(`the primary address ${show(address)} is not an IP address. Correct it.`);
    return ip;
  });
  if (chosen) return chosen.text;
  const main = (family: Family): string | undefined => {
    const link = links.find((each) => each[family === 4 ? "gateway4" : "gateway6"] && first(each, family));
    return link ? first(link, family) : links.map((each) => first(each, family)).find(Boolean);
  };
  return main(4) ?? main(6);
}

function first({ addresses }: Link, family: Family): string | undefined {
  return addresses.find(({ cidr }) => cidr.family === family && !isLinkLocal(cidr))?.cidr.text;
}
