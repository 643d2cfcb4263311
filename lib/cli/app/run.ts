import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { INSPECTION_VARIABLE, type InspectedError, type InspectedFleet, type InspectionEntry } from "../../fleet/inspection";
import { InventoryError } from "../../inventory/problem";
import { failedFleet, type Annotation, type Inspection } from "./inspection";
import { UserError } from "../../user-error";
import { ExitCode } from "../exit-code";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Lines of a crash that are not about the user's own code. */
const NOISE = /^\s+at .*(node_modules|node:|<anonymous>\)$)|^Node\.js v\d/;

interface Manifest {
  readonly stacks: Readonly<Record<string, { readonly annotations: readonly Annotation[] }>>;
}

/** Runs a shell command that synthesizes an app, and collects what its fleets planned, even if they have problems. */
export async function inspectCommand(
  command: string,
  cwd: string,
  environment: (scratch: string) => NodeJS.ProcessEnv,
): Promise<Inspection> {
  const scratch = await mkdtemp(join(tmpdir(), "netbox-vsphere-"));
  try {
    const file = join(scratch, "inspection.jsonl");
    const own = environment(scratch);
    const crash = await run(command, cwd, { ...process.env, ...own, [INSPECTION_VARIABLE]: file }, scratch);
    const lines = existsSync(file) ? (await readFile(file, "utf8")).trimEnd().split("\n") : [];
    const entries = lines.map((line) => JSON.parse(line) as InspectionEntry);
    const mistakes = entries.filter((entry) => "error" in entry);
    const fleets = withMistakes(
      entries.filter((entry) => "vms" in entry),
      mistakes,
    );
    if (crash !== undefined && !fleets.some(({ failed }) => failed)) {
      throw new UserError(mistakes[0]?.error ?? describeCrash(command, cwd, crash));
    }
    if (fleets.length === 0) throw new UserError(`\`${command}\` made no fleet. Add a FleetStack to the app.`);
    return { fleets, annotations: await annotationsIn(own.CDKTF_OUTDIR) };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Gives what the command printed, if it failed. */
async function run(command: string, cwd: string, env: NodeJS.ProcessEnv, scratch: string): Promise<string | undefined> {
  const child = spawn(command, { cwd, env, shell: true, stdio: ["ignore", "pipe", "pipe"] });
  // The scratch folder holds user data, and so perhaps secrets.
  const interrupt = (signal: NodeJS.Signals): void => {
    child.kill(signal);
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    process.exit(ExitCode.interrupted);
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    return child.exitCode === 0 ? undefined : stdout + stderr;
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}

/** Adds the problems that stop the synthesis and that no failed fleet has, such as a syntax error in the file. */
function withMistakes(fleets: readonly InspectedFleet[], mistakes: readonly InspectedError[]): InspectedFleet[] {
  const all = [...fleets];
  for (const { source = "", problems = [] } of mistakes) {
    const told = all.filter((fleet) => fleet.failed && fleet.source === source).flatMap((fleet) => fleet.problems);
    const known = new Set(told.map((problem) => JSON.stringify(problem)));
    const untold = problems.filter((problem) => !known.has(JSON.stringify(problem)));
    if (untold.length > 0) all.push(failedFleet(new InventoryError(source, untold)));
  }
  return all;
}

function describeCrash(command: string, cwd: string, output: string): string {
  const lines = output.split(/\r?\n/).filter((line) => !NOISE.test(line));
  const advice = /Cannot find (module|package)/.test(output) ? `\n\nHas \`npm install\` been run in ${cwd}?` : "";
  return `\`${command}\` failed:\n${lines.join("\n").trim()}${advice}`;
}

async function annotationsIn(outdir: string | undefined): Promise<Annotation[]> {
  const file = outdir && join(outdir, "manifest.json");
  if (!file || !existsSync(file)) return [];
  const { stacks } = JSON.parse(await readFile(file, "utf8")) as Manifest;
  return Object.values(stacks).flatMap(({ annotations }) => annotations);
}
