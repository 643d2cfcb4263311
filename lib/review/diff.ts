import { isDeepStrictEqual } from "node:util";
import type { ResourceChange } from "./plan-schema";

/** A value, with OpenTofu's marks: each mirrors the value's shape, or is `true` for all of it. */
interface Marked {
  readonly value: unknown;
  readonly sensitive: unknown;
  readonly unknown?: unknown;
}

/** One side of a {@link Diff}. */
export class Side {
  constructor(private readonly marked: Marked) {}

  /** For decisions only. What is printed comes from {@link show}. */
  get value(): unknown {
    return this.marked.value;
  }

  get isKnown(): boolean {
    return this.marked.unknown !== true;
  }

  /** The provider makes no difference between null and an empty or zero value. */
  get isEmpty(): boolean {
    return this.isKnown && (typeof this.value === "object" ? this.keys.length === 0 : !this.value);
  }

  get keys(): string[] {
    const { value, unknown } = this.marked;
    return [
      ...new Set([value, unknown].flatMap((part) => (part && typeof part === "object" ? Object.keys(part) : []))),
    ];
  }

  at(key: string): Side {
    const { value, sensitive, unknown } = this.marked;
    return new Side({
      value: child(value, key),
      sensitive: sensitive === true || child(sensitive, key),
      unknown: unknown === true || child(unknown, key),
    });
  }

  /** The value as text, unless it is secret. `names` translates vSphere's ids. */
  show(names?: ReadonlyMap<string, string>): string {
    if (this.marked.sensitive === true) return "(sensitive)";
    if (!this.isKnown) return "(known after apply)";
    const { value } = this;
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    return typeof value === "string" && value !== "" ? (names?.get(value) ?? value) : "(none)";
  }
}

/** A resource, block or attribute, before and after the apply. */
export class Diff {
  static of({ change }: ResourceChange): Diff {
    return new Diff(
      new Side({ value: change.before, sensitive: change.before_sensitive }),
      new Side({ value: change.after, sensitive: change.after_sensitive, unknown: change.after_unknown }),
    );
  }

  private constructor(
    readonly before: Side,
    readonly after: Side,
  ) {}

  at(key: string): Diff {
    return new Diff(this.before.at(key), this.after.at(key));
  }

  get keys(): string[] {
    return [...new Set([...this.before.keys, ...this.after.keys])];
  }

  /** The blocks of a list, paired by position. */
  get items(): Diff[] {
    return this.keys.map((key) => this.at(key));
  }

  /** A value that is not yet known counts as changed. */
  get changed(): boolean {
    if (!this.after.isKnown) return true;
    const { keys } = this;
    if (keys.length > 0) return keys.some((key) => this.at(key).changed);
    return !(this.before.isEmpty && this.after.isEmpty) && !isDeepStrictEqual(this.before.value, this.after.value);
  }

  get changedKeys(): string[] {
    return this.keys.filter((key) => this.at(key).changed);
  }

  get shrinks(): boolean {
    return this.after.isKnown && Number(this.after.value) < Number(this.before.value);
  }

  /** `from 2 to 4` */
  show(names?: ReadonlyMap<string, string>): string {
    return `from ${this.before.show(names)} to ${this.after.show(names)}`;
  }
}

export function child(parent: unknown, key: string): unknown {
  return parent && typeof parent === "object" && Object.hasOwn(parent, key) ? Reflect.get(parent, key) : undefined;
}
