import { existsSync } from "node:fs";
import type { Command } from "commander";
import { UserError } from "../user-error";
import type { Inspection } from "./app/inspection";
import { findProject, inspectProject } from "./app/project";
import { defaultFleet } from "./app/without-project";
import { note } from "./output";
import { checkResult } from "./views/check-result";

const DEFAULT_FILE = "inventory.json";

export interface ProjectFlags {
  /** False after --no-project. */
  readonly project?: string | false;
}

/** Adds the last argument and the flags that say which VMs a command is about. */
export function addProjectFlags(command: Command): Command {
  return command
    .argument("[file]", "an inventory file or folder, in place of the app's own")
    .option("--project <dir>", "the folder with cdktf.json (default: the nearest, from here up)")
    .option("--no-project", "run no app, and read the file with the default conventions");
}

/** What the user's app makes of the file. Without an app, what the default conventions do. */
export async function inspect(file: string | undefined, flags: ProjectFlags, guestOf?: string): Promise<Inspection> {
  const project = flags.project ?? findProject();
  if (!project) {
    const why = project === undefined ? "No cdktf.json here or above" : "Without a project";
    if (file === undefined && !existsSync(DEFAULT_FILE)) {
      throw new UserError(`${why}, and no ${DEFAULT_FILE}. Name a file, or make a project: netbox-vsphere init DIR`);
    }
    note(`${why}: using the default conventions and an example user. Templates and placement go unchecked.`);
    return { fleets: [defaultFleet(file ?? DEFAULT_FILE)], annotations: [] };
  }
  if (flags.project === undefined && project !== process.cwd()) note(`Using the project in ${project}.`);
  return inspectProject({ project, inventory: file, guestOf });
}

export function warnOfProblems(inspection: Inspection): void {
  if (checkResult(inspection).problems.length > 0) {
    note("Warning: there are problems, and VMs that have any are left out. `netbox-vsphere check` lists them.");
  }
}
