import { z } from "zod";
import { VSPHERE_LIMITS } from "../../input/limits";
import { flag, isFields, readFields, show, wholeNumber } from "../../input/values";
import { clusterOrHost } from "../running/compute";
import type { Hardware, Placement } from "../vm-spec";
import { compact } from "./compact";
import { type Answer, TEXT, type VmCheck } from "./vm-check";

export function checkPlacement(check: VmCheck): Placement {
  const ask = (name: keyof Placement): string | undefined => check.ask(name, check.vm, TEXT) ?? undefined;
  const host = ask("host");
  const datastoreCluster = ask("datastoreCluster");
  const datacenter = ask("datacenter");
  const cluster = host === undefined ? ask("cluster") : undefined;
  return compact({
    datacenter,
    ...(cluster === undefined ? { host } : clusterOrHost(cluster, datacenter, check.rules.discovery)),
    resourcePool: checkPath(check, "resource pool", ask("resourcePool")),
    folder: checkPath(check, "folder", ask("folder")),
    datastore: datastoreCluster === undefined ? ask("datastore") : undefined,
    datastoreCluster,
    storagePolicy: ask("storagePolicy"),
  });
}

function checkPath(check: VmCheck, kind: string, path?: string): string | undefined {
  if (path === undefined) return undefined;
  const names = path.split("/").flatMap((name) => name.trim() || []);
  if (names.some((name) => name === "." || name === "..")) {
    check.report(`${kind} ${show(path)} has "." or ".." in it. Write the path from the top, such as prod/web.`);
  }
  for (const name of names) checkName(check, `${kind} name`, name);
  return names.join("/") || undefined;
}

/** Whether it is unique shows only in the fleet, once folders are settled. */
export function checkVsphereName(check: VmCheck): string {
  const name = check.ask("name", check.vm, TEXT);
  if (name === undefined) check.report("conventions.name returned nothing. Make it return the name for vCenter.");
  if (!name) return "";
  checkName(check, "vSphere name", name);
  return name;
}

function checkName(check: VmCheck, field: string, name: string): void {
  const bytes = Buffer.byteLength(name);
  if (bytes > VSPHERE_LIMITS.nameBytes) {
    check.report(
      `${field} ${show(name)} is ${bytes} bytes long, and vSphere allows ${VSPHERE_LIMITS.nameBytes}. Shorten it.`,
    );
  }
  if (/[\p{Cc}\p{Cs}]/u.test(name)) check.report(`${field} ${show(name)} has a control character in it. Retype it.`);
}

const hardwareSchema = z.object({
  coresPerSocket: wholeNumber,
  cpuHotAdd: flag,
  memoryHotAdd: flag,
  cpuReservationMhz: wholeNumber,
  memoryReservationMiB: wholeNumber,
  tpm: flag,
  clientCdrom: flag,
});

const HARDWARE: Answer<Readonly<Record<string, unknown>>> = {
  expected: `an object with any of ${Object.keys(hardwareSchema.shape).join(", ")}`,
  convert: (value) =>
    isFields(value) && Object.keys(value).every((key) => key in hardwareSchema.shape) ? value : undefined,
};

export function checkHardware(check: VmCheck, cpus?: number, memoryMiB?: number): Hardware {
  const answer = check.ask("hardware", check.vm, HARDWARE) ?? {};
  const hardware: Hardware = compact(readFields(hardwareSchema, answer, (message) => check.report(message)));
  const { coresPerSocket = 1, memoryReservationMiB = 0 } = hardware;
  if (cpus !== undefined && cpus % coresPerSocket !== 0) {
    check.report(
      `${cpus} vcpus do not fill sockets of ${coresPerSocket} cores. Change vcpus, or the cores per socket.`,
    );
  }
  if (memoryMiB !== undefined && memoryReservationMiB > memoryMiB) {
    check.report(`the memory reservation is ${memoryReservationMiB} MiB, but memory is ${memoryMiB}. Reserve less.`);
  }
  return hardware;
}
