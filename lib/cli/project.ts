import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { z } from "zod";
import { INSPECTION_VARIABLE, type InspectedFleet, type InspectedVm, type InspectionEntry } from "../inspection";
import { describeVm, InventoryError } from "../inventory/problem";
import { UserError } from "../user-error";

const CONFIG_FILE = "cdktf.json";
const configSchema = z.object({ app: z.string(), context: z.record(z.string(), z.unknown()).default({}) });

export interface ProjectOptions {
  /** @default - the nearest folder with a cdktf.json, from the working directory up */
  readonly project?: string;
  /** Given to the app as INVENTORY. @default - the app's own */
  readonly inventory?: string;
}

/** What the fleets of the user's app planned. */
export interface Inspection {
  readonly fleets: readonly InspectedFleet[];
}

export function findProject(from = process.cwd()): string | undefined {
  if (existsSync(join(from, CONFIG_FILE))) return from;
  return dirname(from) === from ? undefined : findProject(dirname(from));
}

/** Runs the user's app as `cdktf synth` would, into a scratch folder. A fleet that has problems is returned too. */
export async function inspectProject({ project = findProject(), inventory }: ProjectOptions = {}): Promise<Inspection> {
  if (project === undefined) {
    throw new UserError(
      `No ${CONFIG_FILE} here or above. Run this in your project, or make one: netbox-vsphere init DIR`,
    );
  }
  const { app, context } = await readConfig(join(project, CONFIG_FILE));
  return inspectCommand(app, project, (scratch) => ({
    CDKTF_OUTDIR: join(scratch, "out"),
    CDKTF_CONTEXT_JSON: JSON.stringify(context),
    ...(inventory !== undefined && { INVENTORY: resolve(inventory) }),
  }));
}

/** Runs a shell command that synthesizes an app, and collects what its fleets planned. */
export async function inspectCommand(
  command: string,
  cwd: string,
  environment: (scratch: string) => NodeJS.ProcessEnv,
): Promise<Inspection> {
  const scratch = await mkdtemp(join(tmpdir(), "netbox-vsphere-"));
  try {
    const file = join(scratch, "inspection.jsonl");
    const env = { ...process.env, ...environment(scratch), [INSPECTION_VARIABLE]: file };
    const child = spawn(command, { cwd, env, shell: true, stdio: ["ignore", "pipe", "pipe"] });
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    const lines = existsSync(file) ? (await readFile(file, "utf8")).trimEnd().split("\n") : [];
    const entries = lines.map((line) => JSON.parse(line) as InspectionEntry);
    const fleets = entries.filter((entry) => "vms" in entry);
    if (child.exitCode !== 0 && !fleets.some(({ failed }) => failed)) {
      const mistake = entries.find((entry) => "error" in entry);
      if (mistake?.problems) throw new InventoryError(mistake.source ?? cwd, mistake.problems);
      throw new UserError(mistake?.error ?? `\`${command}\` failed:\n${(stdout + stderr).trimEnd()}`);
    }
    if (fleets.length === 0) throw new UserError(`\`${command}\` made no fleet. Add a FleetStack to the app.`);
    return { fleets };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function readConfig(file: string): Promise<z.infer<typeof configSchema>> {
  try {
    return configSchema.parse(JSON.parse(await readFile(file, "utf8")));
  } catch {
    throw new UserError(`${file} cannot be read. It must be JSON with an "app" command, such as "npx tsx main.ts".`);
  }
}

/** The VM with this id or name, in NetBox or in vCenter, and its fleet. */
export function findVm({ fleets }: Inspection, idOrName: string): { fleet: InspectedFleet; vm: InspectedVm } {
  const isMeant = (vm: { id: number; name: string; vsphereName?: string }): boolean =>
    [String(vm.id), vm.name, vm.vsphereName].includes(idOrName);
  const found = fleets.flatMap((fleet) => fleet.vms.filter(({ spec }) => isMeant(spec)).map((vm) => ({ fleet, vm })));
  const [first, second] = found;
  if (first && !second) return first;
  if (first) {
    const names = found.map(({ vm }) => `${describeVm(vm.spec)} in ${vm.stack}`).join(", ");
    throw new UserError(`"${idOrName}" could be ${names}. Give the id.`);
  }
  for (const { source, problems, skipped, decommissioned } of fleets) {
    const own = problems.filter(({ vm }) => !vm || isMeant(vm));
    if (own.length > 0) throw new InventoryError(source, own);
    const absent = [...skipped, ...decommissioned].find(isMeant);
    if (absent) throw new UserError(`${describeVm(absent)} is ${absent.status}, so it is not built.`);
  }
  throw new UserError(`No VM has the id or name "${idOrName}". \`netbox-vsphere check\` lists them.`);
}
