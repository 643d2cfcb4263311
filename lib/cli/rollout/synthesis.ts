import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { summarizeProblems } from "../../inventory/problem-summary";
import { MANIFEST_FILE } from "../../tofu/manifest";
import { UserError } from "../../user-error";
import { throwIfFailed, type Inspection } from "../app/inspection";
import { outputFolderOf, synthesizeProject } from "../app/project";
import { note } from "../output";
import { checkResult } from "../views/check-result";
import { printableProblem } from "../views/terminal-text";
import { ReusableOutput } from "./reusable-output";

/** Runs the user's app as `cdktf synth` would, and passes on its warnings. */
export async function synthesize(project: string, { mayReuse = false } = {}): Promise<Inspection> {
  const scratch = await mkdtemp(join(tmpdir(), "netbox-vsphere-"));
  try {
    const reusable = new ReusableOutput(project, outputFolderOf(project), { scratch, isWanted: mayReuse });
    const inspection = await runApp(project, reusable.environment);
    reusable.complete();
    return inspection;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function runApp(project: string, environment: NodeJS.ProcessEnv): Promise<Inspection> {
  const manifest = join(outputFolderOf(project), MANIFEST_FILE);
  // Only what this very synthesis lists is planned.
  await rm(manifest, { force: true });
  const inspection = await synthesizeProject(project, environment);
  throwIfFailed(inspection);

  const { ok, problems, warnings } = checkResult(inspection);
  if (!ok) throw new UserError(problems.map(({ source, message }) => `${source}: ${message}`).join("\n"));
  if (!existsSync(manifest)) {
    throw new UserError(
      `The app wrote no ${manifest}. Let it call app.synth(), and give any other folder as "output" in cdktf.json.`,
    );
  }
  for (const warning of warnings) note(`Warning: ${warning}`);
  if (problems.length > 0) {
    note(`Warning: these VMs have problems, and get no changes.\n${summarizeProblems(problems.map(printableProblem))}`);
  }
  return inspection;
}
