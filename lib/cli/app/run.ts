import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { INSPECTION_VARIABLE, type InspectedFleet } from "../../fleet/inspection";
import { UserError } from "../../user-error";
import { ExitCode } from "../exit-code";
import { monitorCrash, type Crash } from "./crash-monitor";
import { type Annotation, type Inspection } from "./inspection";
import { unloadedFleet } from "./without-project";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Lines of a crash that are not about the user's own code. */
const NOISE = /^\s+at .*(node_modules|node:|<anonymous>\)$)|^Node\.js v\d/;

interface Manifest {
  readonly stacks: Readonly<Record<string, { readonly annotations: readonly Annotation[] }>>;
}

/** Runs a shell command that synthesizes an app, and collects what its fleets settled, even if they have problems. */
export async function inspectCommand(
  command: string,
  cwd: string,
  environment: (scratch: string) => NodeJS.ProcessEnv,
): Promise<Inspection> {
  const scratch = await mkdtemp(join(tmpdir(), "netbox-vsphere-"));
  try {
    const file = join(scratch, "inspection.jsonl");
    const own = environment(scratch);
    const crashFile = join(scratch, "crash.json");
    const watched = { [INSPECTION_VARIABLE]: file, NODE_OPTIONS: await monitorCrash(scratch, crashFile) };
    const output = await run(command, cwd, { ...process.env, ...own, ...watched }, scratch);
    const fleets = await jsonLinesIn<InspectedFleet>(file);
    if (output !== undefined && !fleets.some(({ failed }) => failed)) {
      const [crash] = await jsonLinesIn<Crash>(crashFile);
      if (!crash?.problems?.length) throw new UserError(crash?.message ?? describeCrash(command, cwd, output));
      fleets.push(unloadedFleet({ source: "", problems: [], ...crash }));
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

async function jsonLinesIn<T>(file: string): Promise<T[]> {
  const lines = existsSync(file) ? (await readFile(file, "utf8")).trimEnd().split("\n") : [];
  return lines.map((line) => JSON.parse(line) as T);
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
