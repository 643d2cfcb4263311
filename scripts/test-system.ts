// Sets up the real tools, then runs the system suites. Arguments go to jest.
import { spawnSync } from "node:child_process";
import { newerDebianRoot } from "../rig/debian";
import { debianDisk } from "../rig/guest-disk";
import { migratedDatabase } from "../rig/netbox/database";
import { missingPrerequisites } from "../rig/prerequisites";
import { whyNoProviders } from "../rig/providers";
import { tofuBinary } from "../rig/tofu-binary";
import { vcenterBinary } from "../rig/vcenter";

const SET_UPS = [tofuBinary, vcenterBinary, migratedDatabase, debianDisk, newerDebianRoot];

async function main(args: readonly string[]): Promise<number> {
  // Chosen suites may need only some of the tools, and set those up as they go.
  const allSuites = args.every((arg) => arg.startsWith("-"));
  const missing = await missingPrerequisites();
  if (missing.length > 0) {
    console.error(["Some system suites need what this machine lacks:", ...missing].join("\n  "));
    if (allSuites) {
      console.error("Install these, or choose suites that do without: npm run test:system -- system/review");
      return 1;
    }
  }
  if (allSuites && !(await setUpSideBySide())) return 1;

  const obstacle = allSuites ? ((await whyNoProviders()) ?? "") : undefined;
  const jest = [require.resolve("jest/bin/jest"), ...args, "--selectProjects", "system"];
  const env = { ...process.env, RIG_WHY_NO_PROVIDERS: obstacle };
  const { status } = spawnSync(process.execPath, jest, { stdio: "inherit", env });
  if (obstacle) console.error(`\nThe suites that need the providers were SKIPPED. ${obstacle}`);
  return status ?? 1;
}

/** Lets the others finish when one fails, so that their work is cached for the next run. */
async function setUpSideBySide(): Promise<boolean> {
  const outcomes = await Promise.allSettled(SET_UPS.map((setUp) => setUp()));
  const failures = outcomes.filter((outcome) => outcome.status === "rejected");
  for (const { reason } of failures) console.error(`A set-up failed. ${String(reason)}`);
  return failures.length === 0;
}

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
