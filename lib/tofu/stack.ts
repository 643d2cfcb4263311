import { existsSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseEvent, TofuFailure, type Diagnostic, type TofuEvent } from "./events";
import { inOrder, stacksIn } from "./manifest";
import { parseState, type State } from "./state";
import type { Outcome, Tofu } from "./tofu";

/** Where OpenTofu itself leaves a state that its backend did not take. */
const UNSAVED_STATE = "errored.tfstate";
const NEEDS_INIT = /tofu init|initialization required|required plugins|inconsistent dependency lock/i;

export interface OperationOptions {
  readonly args: readonly string[];
  readonly onEvent: (event: TofuEvent) => void;
  /** @default - the stack's folder */
  readonly cwd?: string;
}

/** How a plan or an apply went. */
export interface Operation {
  /** Empty if it succeeded. */
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** Of a plan: whether there is anything to apply. */
  readonly hasChanges: boolean;
}

/** A synthesized stack, and what OpenTofu does with it. It is initialized when that turns out to be needed. */
export class Stack {
  /** Each after those that it needs. */
  static allIn(outdir: string, tofu: Tofu): Stack[] {
    return inOrder(stacksIn(outdir)).map(
      ([name, { workingDirectory, dependencies }]) =>
        new Stack(name, join(outdir, workingDirectory), dependencies, tofu),
    );
  }

  private wasInitialized = false;

  private constructor(
    readonly name: string,
    readonly folder: string,
    /** The stacks to apply before this one. */
    readonly after: readonly string[],
    private readonly tofu: Tofu,
  ) {}

  /** Saves a plan, which OpenTofu often does even if it fails. */
  plan(file: string, options: OperationOptions): Promise<Operation> {
    return this.initialized(
      () => this.operate(["plan", "-detailed-exitcode", `-out=${file}`], [], options),
      ({ errors }) => errors.map(({ summary, detail }) => `${summary} ${detail}`).join(),
    );
  }

  apply(file: string, options: OperationOptions): Promise<Operation> {
    return this.operate(["apply"], [file], options);
  }

  /** What `tofu show -json` prints of a saved plan, or else of the state. */
  async show(...file: [] | [string]): Promise<unknown> {
    const printed = await this.output(["show", "-json", ...file]);
    // Warnings and wrapper scripts add lines around it.
    return JSON.parse(/^\{"format_version".*$/m.exec(printed)?.[0] ?? printed);
  }

  /** A saved plan in OpenTofu's own words. */
  describe(file: string): Promise<string> {
    return this.output(["show", "-no-color", file]);
  }

  async state(): Promise<State> {
    return parseState(await this.output(["state", "pull", "-no-color"]));
  }

  async ensureInitialized(): Promise<void> {
    const dataFolder = resolve(this.folder, process.env.TF_DATA_DIR ?? ".terraform");
    if (!this.wasInitialized && !existsSync(dataFolder)) await this.init();
  }

  private async output(args: readonly string[]): Promise<string> {
    const outcome = await this.initialized(
      () => this.tofu.run(args, { cwd: this.folder }),
      ({ code, stderr }) => (code === 0 ? "" : stderr),
    );
    return this.succeeded(args, outcome);
  }

  private async initialized<T>(attempt: () => Promise<T>, complaintOf: (result: T) => string): Promise<T> {
    await this.ensureInitialized();
    const result = await attempt();
    if (this.wasInitialized || !NEEDS_INIT.test(complaintOf(result))) return result;
    await this.init();
    return attempt();
  }

  private async init(): Promise<void> {
    const args = ["init", "-input=false", "-no-color"];
    this.succeeded(args, await this.tofu.run(args, { cwd: this.folder }));
    this.wasInitialized = true;
  }

  private succeeded(args: readonly string[], outcome: Outcome): string {
    if (outcome.code === 0) return outcome.stdout;
    this.tofu.interrupted.throwIfAborted();
    throw new TofuFailure([unexplained(args, outcome)]);
  }

  private async operate(
    command: readonly string[],
    operands: readonly string[],
    { args, onEvent, cwd = this.folder }: OperationOptions,
  ): Promise<Operation> {
    const diagnostics: Diagnostic[] = [];
    const onLine = (line: string): void => {
      const event = parseEvent(line);
      if (event?.diagnostic) diagnostics.push(event.diagnostic);
      if (event?.state) diagnostics.push(this.rescue(event.state));
      if (event) onEvent(event);
    };
    const outcome = await this.tofu.run([...command, "-json", "-input=false", ...args, ...operands], { cwd, onLine });
    const hasChanges = outcome.code === 2 && outcome.stderr.search(/^panic: /m) < 0;
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    if (outcome.code !== 0 && !hasChanges && errors.length === 0) errors.push(unexplained(command, outcome));
    return { errors, warnings: diagnostics.filter(({ severity }) => severity !== "error"), hasChanges };
  }

  /** OpenTofu's last resort is to print the state. It must not be lost, and must not be shown. */
  private rescue(state: unknown): Diagnostic {
    const file = join(process.cwd(), `${this.name}.${UNSAVED_STATE}`);
    const summary = "The state could not be saved";
    try {
      writeFileSync(file, typeof state === "string" ? state : JSON.stringify(state), { mode: 0o600 });
      return { severity: "error", summary, detail: `Before any other apply, run "tofu state push ${file}".` };
    } catch {
      return {
        severity: "error",
        summary,
        detail:
          "Adopt the VMs that this apply built, before any other apply. " +
          "They run in vCenter, but the state lacks them: list their ids in `adopt`.",
      };
    }
  }
}

function unexplained([command]: readonly string[], { code, stderr }: Outcome): Diagnostic {
  const detail = stderr.trim() || (code === null ? "It was killed." : `Its exit code was ${code}.`);
  return { severity: "error", summary: `OpenTofu's ${command} failed`, detail };
}
