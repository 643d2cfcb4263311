import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { z } from "zod";
import { GUEST_VARIABLE, GUESTS_VARIABLE, PLANNING_VARIABLE } from "../../fleet/inspection";
import { removeStaleOutput } from "../../tofu/stale-output";
import { UserError } from "../../user-error";
import { readJson } from "../input-file";
import type { Inspection } from "./inspection";
import { inspectCommand } from "./run";

const CONFIG_FILE = "cdktf.json";
const configSchema = z.object({
  app: z.string().min(1),
  output: z.string().default("cdktf.out"),
  context: z.record(z.string(), z.unknown()).default({}),
});

export interface ProjectOptions {
  /** @default - the nearest folder with a cdktf.json, from the working directory up */
  readonly project?: string;
  /** Given to the app as INVENTORY. @default - the app's own */
  readonly inventory?: string;
  /** The id or name of the VM whose `guest` and `payload` are wanted. @default - none */
  readonly guestOf?: string;
  /** The same for several, where an empty list stands for all. @default - none */
  readonly guestsOf?: readonly string[];
}

export function findProject(from = process.cwd()): string | undefined {
  if (existsSync(join(from, CONFIG_FILE))) return from;
  return dirname(from) === from ? undefined : findProject(dirname(from));
}

export function requireProject(project = findProject()): string {
  if (project !== undefined) return project;
  throw new UserError(
    `No ${CONFIG_FILE} here or above. Run this in your project, or make one: netbox-vsphere init DIR`,
  );
}

/** Where `cdktf synth` writes. */
export function outputFolderOf(project: string): string {
  return resolve(project, readConfig(join(project, CONFIG_FILE)).output);
}

/**
 * Runs the user's app as `cdktf synth` would, output and all. A fleet that has problems is returned too. A failure
 * leaves no output, since the last one could be applied by mistake.
 */
export async function synthesizeProject(project: string, environment: NodeJS.ProcessEnv): Promise<Inspection> {
  const { app, context } = readConfig(join(project, CONFIG_FILE));
  const outdir = outputFolderOf(project);
  let inspection: Inspection | undefined;
  try {
    const own = { ...cdktfEnvironment(outdir, context), ...environment, [PLANNING_VARIABLE]: "true" };
    return (inspection = await inspectCommand(app, project, () => own));
  } finally {
    if (!inspection || hasFailed(inspection)) removeStaleOutput(outdir);
  }
}

function hasFailed({ fleets, annotations }: Inspection): boolean {
  return fleets.some(({ failed }) => failed) || annotations.some(({ level }) => level === "@cdktf/error");
}

/** Runs the user's app as `cdktf synth` would, into a scratch folder. A fleet that has problems is returned too. */
export async function inspectProject(options: ProjectOptions = {}): Promise<Inspection> {
  const { inventory, guestOf, guestsOf } = options;
  const project = requireProject(options.project);
  const { app, context } = readConfig(join(project, CONFIG_FILE));
  const inspection = await inspectCommand(app, project, (scratch) => ({
    ...cdktfEnvironment(join(scratch, "out"), context),
    [GUEST_VARIABLE]: guestOf,
    [GUESTS_VARIABLE]: guestsOf && JSON.stringify(guestsOf),
    ...(inventory !== undefined && { INVENTORY: resolve(inventory) }),
  }));
  return inventory === undefined ? inspection : ofFile(inspection, project, inventory);
}

function cdktfEnvironment(outdir: string, context: object): NodeJS.ProcessEnv {
  return {
    CDKTF_OUTDIR: outdir,
    CDKTF_CONTEXT_JSON: JSON.stringify(context),
    CDKTF_CONTINUE_SYNTH_ON_ERROR_ANNOTATIONS: "true",
  };
}

function readConfig(file: string): z.infer<typeof configSchema> {
  const { data } = configSchema.safeParse(readJson(file));
  if (data) return data;
  throw new UserError(`${file} needs an "app" command, such as "npx tsx main.ts". Any "context" must be an object.`);
}

/** Spells the file as the user did, and refuses to pass off another file's result as its own. */
function ofFile(inspection: Inspection, project: string, file: string): Inspection {
  const isFile = (source: string): boolean => realPath(resolve(project, source)) === realPath(resolve(file));
  const { fleets } = inspection;
  if (!fleets.some(({ source }) => isFile(source))) {
    const sources = [...new Set(fleets.map(({ source }) => source))];
    throw new UserError(
      `The app in ${project} read ${sources.join(" and ")}, not ${file}. To let it take any file, write\n` +
        `  loadInventory(process.env.INVENTORY ?? "inventory.json")`,
    );
  }
  return { ...inspection, fleets: fleets.map((fleet) => (isFile(fleet.source) ? { ...fleet, source: file } : fleet)) };
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}
