import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../user-error";
import { parseState, type State } from "./state";

/** A synthesized stack, whose state OpenTofu reads and writes in whichever backend it has. */
export class StackFolder {
  constructor(
    private readonly path: string,
    private readonly tofu = "tofu",
  ) {
    if (!existsSync(join(path, "cdk.tf.json"))) {
      throw new UserError(`${path} holds no synthesized stack. Synthesize all partitions first.`);
    }
    this.run(["init", "-input=false"]);
  }

  pull(): State {
    return parseState(this.run(["state", "pull"]));
  }

  push(state: State): void {
    this.run(["state", "push", "-"], JSON.stringify(state));
  }

  private run(args: readonly string[], input?: string): string {
    const options = { cwd: this.path, input, encoding: "utf8", maxBuffer: Infinity } as const;
    const { error, status, stdout, stderr } = spawnSync(this.tofu, args, options);
    if (error && "code" in error && error.code === "ENOENT") {
      throw new UserError(`${this.tofu} was not found. Install OpenTofu, or name it with --tofu.`);
    }
    if (status !== 0) throw new UserError(`\`tofu ${args.join(" ")}\` failed in ${this.path}:\n${stderr.trim()}`);
    return stdout;
  }
}
