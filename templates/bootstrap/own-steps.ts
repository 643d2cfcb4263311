import type { GuestScript, GuestSettings } from "../settings";
import { sh, type Shell } from "../shell";
import { afterSuccess, once, step, type Step } from "./script";

export function scriptPath({ name }: GuestScript): string {
  return `/var/lib/bootstrap/${name}`;
}

/**
 * The user's commands and scripts, then the upgrade, which may replace the running cloud-init and so comes last.
 * None of them is known to be safe to repeat, or to run on a guest that is half set up.
 */
export function ownSteps(settings: GuestSettings, upgrade: Shell): Step[] {
  const { commands = [], scripts = [], upgradePackages } = settings;
  return [
    // No `--`: older FreeBSD shells would take it for the command.
    ...commands.map((command, index) => ({ call: sh`step command-${index + 1} sh -e -c ${command}` })),
    ...scripts.map((script) => ({ call: sh`step script-${script.name} ${scriptPath(script)}` })),
    ...(upgradePackages ? [step("upgrade", upgrade)] : []),
  ].map((each) => afterSuccess(once(each)));
}
