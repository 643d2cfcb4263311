import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { providerMirror } from "./providers";
import { attempt, run, type Outcome, type RunOptions } from "./run";
import { tofuBinary } from "./tofu-binary";
import type { Plan, PlanJson, State } from "./tofu-types";

const STACK_FILE = "cdk.tf.json";
const PLAN_FILE = "saved.tfplan";
// One VM at a time keeps runs alike. The provider sleeps 10 s in each update, so pass `-parallelism=N` for several.
const APPLY = ["apply", "-auto-approve", "-parallelism=1"];

export interface WorkspaceOptions {
  /** For every command: `vcenter.env`, say. */
  readonly env?: NodeJS.ProcessEnv;
  /** False where only `terraform_data` is used, so that it runs without the providers. @default true */
  readonly providers?: boolean;
}

export interface RunningApply {
  readonly pid: number;
  readonly ended: Promise<Outcome>;
  /** SIGKILL is a power cut, which takes the providers too; SIGINT is Ctrl-C. */
  kill(signal?: NodeJS.Signals): Promise<Outcome>;
}

/** A temporary folder in which real OpenTofu keeps a state. */
export class Workspace {
  static async create({ env, providers = true }: WorkspaceOptions = {}): Promise<Workspace> {
    const binary = await tofuBinary();
    const mirror = providers ? `filesystem_mirror { path = ${JSON.stringify(await providerMirror())} }` : "";
    const folder = await mkdtemp(join(tmpdir(), "tofu-"));
    const settings = join(folder, "settings.tfrc");
    await writeFile(settings, `provider_installation {\n${mirror}\n}\n`);
    // The user's own settings could point these applies at a real vCenter or a real state.
    const inherited = Object.keys(process.env).filter((name) => /^(TF|TOFU|VSPHERE)_/.test(name));
    return new Workspace(folder, binary, {
      ...Object.fromEntries(inherited.map((name) => [name, undefined])),
      TF_CLI_CONFIG_FILE: settings,
      TF_CLI_ARGS: "-no-color",
      TF_IN_AUTOMATION: "1",
      TF_INPUT: "0",
      CHECKPOINT_DISABLE: "1",
      ...env,
    });
  }

  private initialized = false;

  private constructor(
    readonly folder: string,
    readonly binary: string,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  /** Writes a synthesized stack over the last one. Its backend is dropped, so that the state stays in this folder. */
  async writeStack(stack: string | object): Promise<void> {
    const json = JSON.parse(typeof stack === "string" ? stack : JSON.stringify(stack)) as {
      terraform?: { backend?: unknown };
    };
    delete json.terraform?.backend;
    await this.write(STACK_FILE, JSON.stringify(json, undefined, 2));
  }

  /** Writes any file: HCL, a template, an inventory. */
  async write(name: string, content: string | Uint8Array): Promise<void> {
    await mkdir(dirname(join(this.folder, name)), { recursive: true });
    await writeFile(join(this.folder, name), content);
    this.initialized = false;
  }

  read(name: string): Promise<string> {
    return readFile(join(this.folder, name), "utf8");
  }

  remove(name: string): Promise<void> {
    return rm(join(this.folder, name));
  }

  /** The other commands do this first when they need to. */
  async init(): Promise<void> {
    await run(this.binary, ["init"], this.options());
    this.initialized = true;
  }

  /** Throws with OpenTofu's words if the configuration is invalid. */
  async validate(): Promise<void> {
    await this.succeed(["validate"]);
  }

  /** Plans and saves the plan. One that fails is returned too. */
  async plan(...args: string[]): Promise<Plan> {
    await rm(join(this.folder, PLAN_FILE), { force: true });
    const { code, stdout, stderr } = await this.tofu(["plan", "-detailed-exitcode", `-out=${PLAN_FILE}`, ...args]);
    const shown = await this.tofu(["show", "-json", PLAN_FILE]);
    if (shown.code !== 0 && code !== 1) throw new Error(`tofu show failed:\n${shown.stderr}`);
    const json = shown.code === 0 ? (JSON.parse(shown.stdout) as PlanJson) : { errored: true };
    const changes = (json.resource_changes ?? [])
      .filter(({ mode, change }) => mode === "managed" && change.actions[0] !== "no-op")
      .map(({ address, change }) => [address, change.actions.join("+")] as const);
    const file = join(this.folder, PLAN_FILE);
    return { code, text: stdout + stderr, json, changes: Object.fromEntries(changes), file };
  }

  /** Throws with OpenTofu's words if it fails. Pass a plan's `file` last to apply just that plan. */
  apply(...args: string[]): Promise<string> {
    return this.succeed([...APPLY, ...args]);
  }

  async startApply(...args: string[]): Promise<RunningApply> {
    if (!this.initialized) await this.init();
    const env = { ...process.env, ...this.env };
    const child = spawn(this.binary, [...APPLY, ...args], { cwd: this.folder, env, detached: true });
    await once(child, "spawn");
    const pid = Number(child.pid);
    const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]).then(
      ([stdout, stderr]) => ({ code: child.exitCode, stdout, stderr }),
    );
    const kill = (signal: NodeJS.Signals = "SIGKILL"): Promise<Outcome> => {
      // It leads a process group of its own.
      if (child.exitCode === null && child.signalCode === null) process.kill(-pid, signal);
      return ended;
    };
    return { pid, ended, kill };
  }

  async outputs(): Promise<Record<string, unknown>> {
    const { outputs } = await this.state();
    return Object.fromEntries(Object.entries(outputs).map(([name, { value }]) => [name, value]));
  }

  /** The state file. `tofu(["show", "-json"])` gives the other format. */
  async state(): Promise<State> {
    return JSON.parse(await this.read("terraform.tfstate")) as State;
  }

  /** Runs any command to its end, whether it succeeds or not. */
  async tofu(args: readonly string[], input?: string): Promise<Outcome> {
    if (!this.initialized) await this.init();
    return attempt(this.binary, args, { ...this.options(), input });
  }

  dispose(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }

  private async succeed(args: readonly string[]): Promise<string> {
    if (!this.initialized) await this.init();
    return run(this.binary, args, this.options());
  }

  private options(): RunOptions {
    return { cwd: this.folder, env: this.env };
  }
}
