import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { NETBOX_IDS_OUTPUT } from "../../stack-names";
import type { State } from "../state";
import { digestOf } from "./digest";

type Instance = State["resources"][number]["instances"][number];

/** A stack's state, by the addresses that a `Configuration` uses. */
export class StoredState {
  private readonly resources: ReadonlyMap<string, readonly Instance[]>;

  constructor(
    private readonly state: State,
    private readonly folder: string,
  ) {
    const managed = state.resources.filter(
      ({ mode, module, instances }) => mode === "managed" && !module && instances.length > 0,
    );
    this.resources = new Map(managed.map(({ type, name, instances }) => [`${type}.${name}`, instances]));
  }

  /** Changes with every write. */
  get version(): string {
    return versionOf(this.state);
  }

  get addresses(): string[] {
    return [...this.resources.keys()];
  }

  /** The outputs that another stack may read. */
  get exports(): unknown {
    return Object.entries(this.state.outputs ?? {}).filter(([name]) => name !== NETBOX_IDS_OUTPUT);
  }

  /** The files that an apply wrote, such as the Ansible inventory. They go when the output folder is cleared. */
  get files(): string[] {
    return this.addresses.flatMap((address) => this.filesOf(address));
  }

  instancesOf(address: string): readonly Instance[] {
    return this.resources.get(address) ?? [];
  }

  digestOf(address: string): string {
    if (address.startsWith("output."))
      return digestOf(JSON.stringify(this.state.outputs?.[address.slice("output.".length)] ?? null));
    const instances = this.instancesOf(address).map((each) => [
      each.index_key,
      each.status,
      each.deposed,
      each.attributes,
    ]);
    const present = this.filesOf(address).map((file) => existsSync(resolve(this.folder, file)));
    return digestOf(JSON.stringify([instances, present]));
  }

  private filesOf(address: string): string[] {
    if (!/^local_(sensitive_)?file\./.test(address)) return [];
    return this.instancesOf(address).map(({ attributes }) => String(attributes.filename));
  }
}

/** The lineage of a state that was never written is made up anew each time. */
export function versionOf({ lineage, serial }: Pick<State, "lineage" | "serial">): string {
  return serial === 0 ? "none" : `${lineage}/${serial}`;
}
