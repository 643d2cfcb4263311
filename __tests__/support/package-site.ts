import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../rig/run";

export const CHECKOUT = join(__dirname, "..", "..");

const env = {
  CHECKPOINT_DISABLE: "1",
  DISABLE_VERSION_CHECK: "true",
  // As on a user's own machine, where jest writes a missing snapshot.
  CI: "false",
  // Without what `npm run` adds, so that none of the checkout's programs stands in for one that is not installed.
  PATH: process.env.PATH!.replaceAll(/[^:]*node_modules\/\.bin:/g, ""),
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_prefer_offline: "true",
  npm_config_update_notifier: "false",
  npm_config_yes: "false",
};

/** Runs a program as a user would in this folder, and gives its standard output. */
export function runIn(cwd: string, program: string, ...args: string[]) {
  return run(program, args, { cwd, env });
}

/** Makes a git repository of the work tree as it is now, with nothing that git ignores. */
export async function copyCheckout(repository: string) {
  const listed = await runIn(CHECKOUT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), join(repository, file));
  }
  const settings = ["user.name=test", "user.email=test@example.org", "commit.gpgsign=false"];
  const git = (...args: string[]) => runIn(repository, "git", ...settings.flatMap((one) => ["-c", one]), ...args);
  await git("init", "--quiet");
  await git("add", "--all");
  await git("commit", "--quiet", "--message", "Copy the work tree");
  symlinkSync(join(CHECKOUT, "node_modules"), join(repository, "node_modules"));
}

export function readJson(...path: string[]): any {
  return JSON.parse(readFileSync(join(...path), "utf8"));
}

export function editPackageJson(project: string, edit: (json: any) => object) {
  const json = readJson(project, "package.json");
  writeFileSync(join(project, "package.json"), JSON.stringify({ ...json, ...edit(json) }, undefined, 2));
}
