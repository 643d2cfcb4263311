import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Stack } from "../stack";
import type { AppliedCache, AppliedEntry } from "./applied-cache";
import { Configuration, isFleetVm, SETTINGS } from "./configuration";
import { digestOf } from "./digest";
import { StateReader } from "./state-reader";
import type { StoredState } from "./stored-state";

export const STACK_FILE = "cdk.tf.json";
const MORE_CONFIGURATION = /\.(tf|tofu|tfvars)(\.json)?$/;

/** How one stack's output stands to what was last applied. */
export class StackChanges {
  private readonly output: Buffer;
  private readonly reader: StateReader;
  private readonly entry: AppliedEntry;
  private parsed?: { readonly configuration?: Configuration };
  private stored?: Promise<StoredState>;

  /** `inputs` are the outputs of the stacks that this one needs. */
  constructor(
    private readonly stack: Stack,
    private readonly cache: AppliedCache,
    private readonly inputs: unknown,
  ) {
    const file = join(stack.folder, STACK_FILE);
    this.output = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
    this.reader = new StateReader(stack, this.output);
    this.entry = cache.read(stack.name);
  }

  /** Undefined where the stack is more than its JSON, and so can only be planned whole. */
  get configuration(): Configuration | undefined {
    this.parsed ??= { configuration: this.isAlone ? Configuration.parse(this.output.toString()) : undefined };
    return this.parsed.configuration;
  }

  declares(variable: string): boolean {
    return this.output.includes(`"${variable}": {`);
  }

  /** As it was when this was first called. */
  state(): Promise<StoredState> {
    return (this.stored ??= this.reader.read());
  }

  /** How many VMs it has, if neither its output nor its state has changed since all of it was in step. */
  async unchangedVms(): Promise<number | undefined> {
    const { whole } = this.entry;
    if (whole?.output !== this.outputDigest || !this.isAlone) return undefined;
    if (!whole.files.every((file) => existsSync(resolve(this.stack.folder, file)))) return undefined;
    return whole.state === ((await this.reader.peek()) ?? (await this.state()).version) ? whole.vms : undefined;
  }

  /** The addresses whose output or state is not as it was when they were last in step, or that only the state has. */
  changedIn(configuration: Configuration, state: StoredState, { blocks } = this.entry): string[] {
    const digestAt = this.digester(configuration, state);
    return [
      ...configuration.applied.filter((address) => blocks[address] !== digestAt(address)),
      ...state.addresses.filter((address) => !configuration.blocks.has(address)),
    ];
  }

  /** Notes what a plan or an apply has shown, about the blocks that it covered. */
  record(state: StoredState, inStep: ReadonlyMap<string, boolean>): void {
    const { configuration } = this;
    if (!configuration) return;
    const digestAt = this.digester(configuration, state);
    const blocks: AppliedEntry["blocks"] = {};
    for (const address of configuration.applied) {
      const digest = inStep.has(address) ? inStep.get(address) && digestAt(address) : this.entry.blocks[address];
      if (digest) blocks[address] = digest;
    }
    const isWhole = this.changedIn(configuration, state, { blocks }).length === 0;
    const vms = configuration.applied.filter(isFleetVm).length;
    const whole = { output: this.outputDigest, state: state.version, files: state.files, vms };
    this.cache.write(this.stack.name, { blocks, ...(isWhole && { whole }) });
  }

  /** The state as it is now, which an apply has changed. */
  currentState(): Promise<StoredState> {
    return this.reader.read();
  }

  private get isAlone(): boolean {
    const others = readdirSync(this.stack.folder).filter(
      (name) => name !== STACK_FILE && MORE_CONFIGURATION.test(name),
    );
    return this.output.length > 0 && others.length === 0;
  }

  private get outputDigest(): string {
    return digestOf(this.output, this.surroundings);
  }

  /** What decides the values of a stack from outside it. Secrets are left out, so that no digest can be tried against guesses. */
  private get surroundings(): string {
    const variables = Object.entries(process.env).filter(
      ([name]) => name.startsWith("TF_VAR_") && !/pass|secret|token|key|_user$/i.test(name),
    );
    return JSON.stringify([this.inputs, variables.sort()]);
  }

  private digester(configuration: Configuration, state: StoredState): (address: string) => string {
    const common = digestOf(this.surroundings, JSON.stringify(SETTINGS.map((kind) => configuration.json[kind])));
    return (address) => digestOf(common, configuration.digestOf(address), state.digestOf(address));
  }
}
