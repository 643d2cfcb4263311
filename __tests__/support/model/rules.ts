import type { Effect, PlanReview } from "../../../lib";
import { ADDRESSES_KEY } from "../../../lib/address-records";
import type { VcenterVm } from "../../../rig/vcenter-types";
import { attachedDisks, isManaged, isRunnable, type Server } from "./server";
import type { World } from "./world";

/** One apply, as the review foretold it and as the simulator saw it. */
export interface Outcome {
  world: World;
  review: PlanReview;
  before: VcenterVm[];
  after: VcenterVm[];
  /** The ids of the VMs that the library says it holds. */
  held: number[];
}

/** Whether the apply was to make its machine agree with its record. */
export function isDue(server: Server, { held }: Outcome) {
  return isManaged(server) && isRunnable(server) && !held.includes(server.id);
}

/** The machine that it had, or else the one that was built for it. */
export function machineAfter(server: Server, { world, before, after }: Outcome) {
  const isNew = ({ uuid }: VcenterVm) => !before.some((old) => old.uuid === uuid);
  return world.machineOf(server, after) ?? after.find((machine) => isNew(machine) && machine.name === server.name);
}

/** Every way in which an apply broke a rule. */
export async function breaches(outcome: Outcome) {
  const rules = [nothingIsLost, nothingIsDoubled, noDeviceMoves, noRebootSurprises, oneSlipStopsOneVm];
  return [
    ...rules.flatMap((rule) => [...rule(outcome)].map((text) => `${rule.name}: ${text}`)),
    ...(await lostFiles(outcome)),
  ];
}

function* nothingIsLost(outcome: Outcome) {
  for (const { was, is, owners, says } of machinesOf(outcome)) {
    if (!is) {
      const isAsked = owners.length > 0 && owners.every(({ status }) => status === "decommissioning");
      if (!isAsked || !says("destroy")) yield `${was.name} was destroyed`;
      continue;
    }
    const released = owners.flatMap(({ releases }) => Object.keys(releases).filter((id) => releases[id] !== "keep"));
    for (const disk of was.disks.filter(({ uuid }) => !is.disks.some((kept) => kept.uuid === uuid))) {
      const isAsked = released.some((id) => outcome.world.uuids.get(Number(id)) === disk.uuid);
      if (!isAsked || !says("disk-loss")) yield `${was.name} lost ${disk.label}`;
    }
    const isMadeAgain = (server: Server) =>
      isDue(server, outcome) && attachedDisks(server).some(({ id }) => outcome.world.removedDisks.has(id));
    if (owners.some(isMadeAgain) && !says("disk-loss")) yield `${was.name} got an empty disk for one that is gone`;
  }
}

async function lostFiles({ world, before }: Outcome) {
  const lost: string[] = [];
  const doomed = world.servers
    .filter(({ status, isForgotten }) => status === "decommissioning" && !isForgotten)
    .map(({ id }) => world.uuids.get(id));
  for (const { id, releases, isForgotten } of world.servers) {
    // Another record has adopted its machine, and may ask for the end of it.
    if (isForgotten && doomed.includes(world.uuids.get(id))) continue;
    const spared = Object.keys(releases).filter((id) => releases[id] !== "delete" || isForgotten);
    const uuids = spared.map((id) => world.uuids.get(Number(id)));
    for (const { file } of before.flatMap(({ disks }) => disks).filter(({ uuid }) => uuids.includes(uuid))) {
      if (!(await world.vcenter.hasFile(file))) lost.push(`nothingIsLost: ${file} was to be kept`);
    }
  }
  return lost;
}

function* nothingIsDoubled(outcome: Outcome) {
  const { world, before, after } = outcome;
  const unbuilt = world.servers.filter((server) => isDue(server, outcome) && !world.machineOf(server, before));
  const wanted = unbuilt.map((server) => machineAfter(server, outcome));
  for (const machine of after) {
    if (!before.some(({ uuid }) => uuid === machine.uuid) && !wanted.includes(machine))
      yield `${machine.name} was built`;
  }
  const managed = world.servers.filter(isManaged).flatMap((server) => machineAfter(server, outcome) ?? []);
  const unique = [
    ...after.flatMap(({ folder, name, nics }) => [`${folder}/${name}`, ...nics.map(({ mac }) => mac)]),
    ...managed.flatMap(({ uuid, extraConfig }) => [uuid, ...(extraConfig[ADDRESSES_KEY]?.split(" ") ?? [])]),
  ];
  yield* unique.filter((value, at) => unique.indexOf(value) < at).map((value) => `${value} is there twice`);
}

function* noDeviceMoves(outcome: Outcome) {
  for (const { was, is, owners, says } of machinesOf(outcome)) {
    const [owner] = owners;
    if (!is || !owner) continue;
    if (was.tpm && !is.tpm) yield `${was.name} lost its TPM`;
    for (const { uuid, unit, label } of was.disks) {
      if (is.disks.some((disk) => disk.uuid === uuid && disk.unit !== unit)) yield `${label} of ${was.name} moved`;
    }
    const order = outcome.world.inNicOrder(owner).map(({ id }) => id);
    for (const [at, id] of (outcome.world.nics.get(owner.id) ?? []).entries()) {
      const [old, now] = [was.nics[at], is.nics[at]];
      if (old?.mac === now?.mac && old?.network === now?.network) continue;
      const isAsked =
        order[at] === id ? old?.mac === now?.mac || !old?.staticMac : at >= order.length || owner.nicOrder;
      if (!isAsked || !says("network")) yield `NIC ${at + 1} of ${was.name} went from ${old?.mac} to ${now?.mac}`;
    }
  }
}

function* noRebootSurprises(outcome: Outcome) {
  for (const { was, is, says } of machinesOf(outcome)) {
    if (!is) continue;
    if (is.history.shutdowns > was.history.shutdowns && !says("shutdown")) yield `${was.name} was shut down`;
    if (was.power !== "poweredOn" && is.power === "poweredOn" && !says("power-on")) yield `${was.name} was powered on`;
    if (was.power === "poweredOn" && is.power !== "poweredOn") yield `${was.name} was left off`;
  }
}

function* oneSlipStopsOneVm(outcome: Outcome) {
  const { world, held, before } = outcome;
  for (const { was, is, owners } of machinesOf(outcome)) {
    const isLeftAlone = !owners.some((server) => isDue(server, outcome) || server.status === "decommissioning");
    // A tag goes when no record names it any more.
    const named = world.servers.filter(({ isDeleted }) => !isDeleted).flatMap(({ tags }) => tags);
    const shown = (machine?: VcenterVm) =>
      JSON.stringify({ ...machine, tags: machine?.tags.filter(({ name }) => named.includes(name)) });
    if (isLeftAlone && shown(was) !== shown(is)) yield `${was.name} was to be left as it is`;
  }
  for (const server of world.servers.filter(isManaged)) {
    const isHeld = held.includes(server.id);
    if (isHeld ? !server.slip && !collides(server, world) : server.slip) yield `${server.name}: held is ${isHeld}`;
    if (!isDue(server, outcome)) continue;
    const machine = machineAfter(server, outcome);
    const wanted = JSON.stringify(wantedOf(server, world));
    const found = JSON.stringify(machine && foundIn(machine, world.machineOf(server, before)));
    if (wanted !== found) yield `wanted ${wanted}, found ${found}`;
  }
}

function collides(server: Server, world: World) {
  const claims = ({ name, interfaces }: Server) => [
    name,
    ...interfaces.flatMap(({ address, mac }) => [address, mac ?? []].flat()),
  ];
  const others = world.servers.filter((other) => other !== server && !other.isDeleted).flatMap(claims);
  return claims(server).some((claim) => others.includes(claim));
}

function wantedOf(server: Server, world: World) {
  const { name, cpus, memory, cluster, datastore, folder } = server;
  const disks = attachedDisks(server).map(({ id, size }) => [size, world.uuids.get(id) ?? "new"]);
  const networks = world.inNicOrder(server).map(({ network }) => network);
  return { name, cpus, memory, cluster, datastore, folder, disks, networks };
}

function foundIn(machine: VcenterVm, was?: VcenterVm) {
  const { name, cpus, memoryMib: memory, cluster, datastore, folder } = machine;
  const isOld = (uuid: string) => was?.disks.some((disk) => disk.uuid === uuid);
  const disks = machine.disks.map(({ sizeGib, uuid }) => [sizeGib, isOld(uuid) ? uuid : "new"]);
  return { name, cpus, memory, cluster, datastore, folder, disks, networks: machine.nics.map((nic) => nic.network) };
}

/** Each machine that there was, with the records that stand for it and what the review said of those. */
function machinesOf({ world, review, before, after }: Outcome) {
  return before.map((was) => {
    const owners = world.servers.filter(({ id, isForgotten }) => !isForgotten && world.uuids.get(id) === was.uuid);
    const findings = review.vms
      .filter(({ address }) => owners.some(({ id }) => idsIn(address).includes(id)))
      .flatMap((vm) => vm.findings);
    const says = (effect: Effect) => findings.some((finding) => finding.effect === effect);
    return { was, is: after.find(({ uuid }) => uuid === was.uuid), owners, says };
  });
}

/** The VMs that a message or an address names. */
export function idsIn(text: string) {
  return [...new Set([...text.matchAll(/\b(?:vm-|VM )(\d+)/g)].map(([, id]) => Number(id)))];
}
