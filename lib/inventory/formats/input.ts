import type { Fields } from "../../input/values";
import type { Problem } from "../problem";
import type { VmRecord } from "../records";

/** One parsed file or value. */
export interface Document {
  /** Its name, where it is one of a folder's files. */
  readonly file?: string;
  readonly value: unknown;
}

/** An object of which nothing is known but its id. */
export interface Row {
  readonly id: number;
  readonly fields: Fields;
}

/** A VM, and what could not be read of it. That only matters if the VM is to exist. */
export interface Entry {
  readonly vm: VmRecord;
  readonly problems: readonly Omit<Problem, "vm">[];
}

/** What every format comes down to. */
export interface Input {
  /** In the order of their ids, and read one at a time. */
  readonly entries: Iterable<Entry>;
  /** Problems of the input as a whole. */
  readonly problems: readonly Problem[];
  /** Absent for a keyed inventory. */
  readonly netbox?: { readonly version?: string };
}

export function unreadable(problems: readonly Problem[]): Input {
  return { entries: [], problems };
}

export function problemIn({ file }: Pick<Document, "file">, message: string): Problem {
  return file === undefined ? { message } : { where: file, message };
}
