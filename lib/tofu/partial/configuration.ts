import { CHECKS_OUTPUT } from "../../stack-names";
import { isVmAddress, vmIdOf, withoutIndex } from "../vm-address";
import { digestOf } from "./digest";

export type Json = Record<string, unknown>;

/** A `moved`, `import` or `removed` block. */
export interface Directive {
  readonly kind: string;
  readonly body: Json;
  /** The addresses of the resources that it is about. */
  readonly subjects: readonly string[];
  /** The NetBox id of the VM that it is for. */
  readonly vm?: number;
}

const DIRECTIVES = ["moved", "import", "removed"];
const NAMED_KINDS = { variable: "var", locals: "local", output: "output" } as const;
/** Kinds of block that hold for a whole stack. */
export const SETTINGS = ["terraform", "provider"];
const KNOWN_KINDS = ["//", "resource", "data", ...SETTINGS, ...DIRECTIVES, ...Object.keys(NAMED_KINDS)];

/** Matches more than references, which at worst makes a plan larger. */
const REFERENCE = /(?<![\w.-])(?:data\.)?[A-Za-z_][\w-]*\.[A-Za-z_][\w-]*/g;

/** A stack's JSON as blocks that refer to each other. Their addresses are `TYPE.NAME`, `data.…`, `var.…`, `local.…` and `output.…`. */
export class Configuration {
  readonly blocks = new Map<string, unknown>();
  readonly directives: readonly Directive[];
  private readonly directivesOf = new Map<string, Json[]>();
  private readonly references = new Map<string, string[]>();
  private readonly digests = new Map<string, string>();

  /** Undefined for one with modules or other blocks whose inside cannot be seen. */
  static parse(text: string): Configuration | undefined {
    const json = JSON.parse(text) as Json;
    return Object.keys(json).every((kind) => KNOWN_KINDS.includes(kind)) ? new Configuration(json) : undefined;
  }

  private constructor(readonly json: Json) {
    for (const [kind, prefix] of [
      ["resource", ""],
      ["data", "data."],
    ] as const) {
      for (const [type, named] of entriesOf(json[kind])) {
        for (const [name, body] of entriesOf(named)) this.blocks.set(`${prefix}${type}.${name}`, body);
      }
    }
    for (const [kind, prefix] of Object.entries(NAMED_KINDS)) {
      for (const [name, body] of entriesOf(json[kind])) this.blocks.set(`${prefix}.${name}`, body);
    }
    this.directives = DIRECTIVES.flatMap((kind) =>
      [json[kind] ?? []].flat().map((body) => directive(kind, body as Json)),
    );
    for (const { subjects, body } of this.directives) {
      for (const subject of subjects) {
        if (!this.directivesOf.get(subject)?.push(body)) this.directivesOf.set(subject, [body]);
      }
    }
  }

  /** The resources and outputs: what an apply leaves in the state. */
  get applied(): string[] {
    return [...this.blocks.keys()].filter(isApplied);
  }

  /** The blocks that this one refers to. */
  referencesOf(address: string): string[] {
    const found =
      this.references.get(address) ?? this.referencesIn([this.blocks.get(address), this.directivesOf.get(address)]);
    this.references.set(address, found);
    return found;
  }

  referencesIn(value: unknown): string[] {
    // JSON's escapes would glue a letter to the start of a reference.
    const text = JSON.stringify(value).replace(/\\[nrt]/g, " ");
    return [...new Set(text.match(REFERENCE))].filter((address) => this.blocks.has(address) && !isOutput(address));
  }

  /** Changes with the block and with all that it refers to, except the stack's bookkeeping, which is in every plan. */
  digestOf(address: string): string {
    const known = this.digests.get(address);
    if (known !== undefined) return known;
    // A block's text can name itself.
    this.digests.set(address, "");
    const own = JSON.stringify([this.blocks.get(address), this.directivesOf.get(address)]);
    const referred = this.referencesOf(address).filter((other) => !isBookkeeping(other));
    const digest = digestOf(own, ...referred.map((other) => this.digestOf(other)));
    this.digests.set(address, digest);
    return digest;
  }
}

/** The guard, and whatever else a stack keeps or checks about all its VMs. */
export function isBookkeeping(address: string): boolean {
  return (
    address === `output.${CHECKS_OUTPUT}` || (address.startsWith("terraform_data.") && vmIdOf(address) === undefined)
  );
}

export function isFleetVm(address: string): boolean {
  return isVmAddress(address) && vmIdOf(address) !== undefined;
}

export function isOutput(address: string): boolean {
  return address.startsWith("output.");
}

export function isApplied(address: string): boolean {
  return !/^(data|var|local)\./.test(address);
}

function directive(kind: string, body: Json): Directive {
  const addresses = [body.from, body.to].filter((address) => typeof address === "string");
  return { kind, body, subjects: addresses.map(withoutIndex), vm: vmIdOf(addresses.join(" ")) };
}

function entriesOf(section: unknown): [string, unknown][] {
  return Object.entries(section ?? {}).filter(([name]) => name !== "//");
}
