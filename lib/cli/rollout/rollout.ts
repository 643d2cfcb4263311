import { existsSync, realpathSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { Stack } from "../../tofu/stack";
import { Interrupted, Tofu } from "../../tofu/tofu";
import { UserError } from "../../user-error";
import { refreshDiscovery } from "../../vcenter/refresh";
import type { Inspection } from "../app/inspection";
import { outputFolderOf, requireProject } from "../app/project";
import { ExitCode } from "../exit-code";
import { note } from "../output";
import { pullInto } from "../pull";
import type { RolloutFlags } from "./flags";
import { Progress } from "./progress";
import { Roster } from "./roster";
import { Scope } from "./scope";
import { synthesize } from "./synthesis";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** One run of `plan` or `apply`, from its synthesis on. */
export interface Rollout {
  readonly flags: RolloutFlags;
  readonly project: string;
  readonly snapshot: string;
  readonly tofu: Tofu;
  readonly roster: Roster;
  /** Each after those that it needs. */
  readonly stacks: readonly Stack[];
  readonly scope: Scope;
  readonly progress: Progress;
  /** A private folder for saved plans, which hold secrets. It goes when the run ends. */
  readonly scratch: string;
}

/** Pulls if asked to, synthesizes, and does the work. An interruption waits for OpenTofu, and sets the exit code. */
export async function withRollout(flags: RolloutFlags, work: (rollout: Rollout) => Promise<void>): Promise<void> {
  const project = resolve(requireProject(flags.project));
  if (flags.project === undefined && project !== process.cwd()) note(`Using the project in ${project}.`);
  const tofu = new Tofu(basename(flags.tofu) === flags.tofu ? flags.tofu : resolve(flags.tofu));
  await tofu.checkVersion();

  const snapshot = flags.snapshot ?? join(project, "inventory.json");
  if (flags.pull) await refreshInputs(flags, project, snapshot);
  const inspection = await synthesize(project, { mayReuse: flags.changed === true || flags.vm !== undefined });
  if (flags.pull) checkSnapshotIsRead(inspection, project, snapshot);
  const roster = new Roster(inspection);
  const stacks = Stack.allIn(outputFolderOf(project), tofu);
  const scope = new Scope(project, stacks, roster, flags);

  const progress = new Progress();
  const interrupt = (): void => {
    progress.say("Waiting for OpenTofu to finish what it has begun, save the state and release its lock.");
    tofu.interrupt();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  const scratch = await mkdtemp(join(tmpdir(), "netbox-vsphere-"));
  try {
    await work({ flags, project, snapshot, tofu, roster, stacks, scope, progress, scratch });
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  } finally {
    progress.show("");
    await rm(scratch, { recursive: true, force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  if (tofu.interrupted.aborted) {
    note("Interrupted. The state has all that was done: run the command again for the rest.");
    process.exitCode = ExitCode.interrupted;
  }
}

async function refreshInputs(flags: RolloutFlags, project: string, snapshot: string): Promise<void> {
  await pullInto(snapshot, flags);
  const discovery = flags.discovery ?? join(project, "discovery.json");
  if (flags.discovery === undefined && !existsSync(discovery)) return;
  note((await refreshDiscovery(discovery)).summary);
}

/** Else the user would take a plan of old records for one of today's. */
function checkSnapshotIsRead({ fleets }: Inspection, project: string, snapshot: string): void {
  const sources = [...new Set(fleets.map(({ source }) => source))];
  const files = sources.map((source) => resolve(project, source)).filter(existsSync);
  // An app that parses its own data names no file.
  if (files.length < sources.length || files.some((file) => realpathSync(file) === realpathSync(snapshot))) return;
  throw new UserError(
    `--pull refreshed ${snapshot}, but the app reads ${sources.join(" and ")}. Name it with --snapshot.`,
  );
}
