import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** Jest collects tests synchronously, so another process finds out. `npm run test:system` does so once for all. */
function whyNoProviders(): string {
  const script = `require("./rig/providers").whyNoProviders().then((why) => process.stdout.write(why ?? ""))`;
  return execFileSync(process.execPath, ["--require", "tsx/cjs", "--eval", script], {
    cwd: join(__dirname, "..", ".."),
    encoding: "utf8",
  });
}

const obstacle = process.env.RIG_WHY_NO_PROVIDERS ?? whyNoProviders();

/** A `describe` for tests that need the real providers. Without them its tests are skipped, and it says so. */
export function describeWithProviders(name: string, suite: () => void): void {
  if (obstacle) process.stderr.write(`\nSKIPPED: ${name}\n${obstacle}\n`);
  (obstacle ? describe.skip : describe)(name, suite);
}
