import { isBlank, show, toText } from "../../input/values";
import { UserError } from "../../user-error";
import type { Conventions } from "../conventions/conventions";
import type { Problem, VmReference } from "../problem";
import type { VmRecord } from "../records";
import type { Claims } from "./claims";
import type { SizeRules } from "./sizes";

/** What the checks of all VMs in one inventory share. */
export interface Rules {
  readonly conventions: Conventions;
  readonly sizes: SizeRules;
  readonly claims: Claims;
}

/** What a convention must return. */
export interface Answer<T> {
  readonly expected: string;
  readonly convert: (value: unknown) => T | undefined;
}

export const TEXT: Answer<string> = { expected: "text", convert: toText };

/** Collects the problems of one VM, so that a check can report one and go on. */
export class VmCheck {
  readonly reference: VmReference;
  readonly problems: Problem[] = [];
  private reported?: Set<string>;

  constructor(
    readonly vm: VmRecord,
    readonly rules: Rules,
  ) {
    this.reference = { id: vm.id, name: vm.name, ...(vm.url !== undefined && { url: vm.url }) };
  }

  report(message: string, where?: string): void {
    const key = `${where}\n${message}`;
    if (this.reported?.has(key)) return;
    (this.reported ??= new Set()).add(key);
    this.problems.push({ vm: this.reference, ...(where !== undefined && { where }), message });
  }

  /** Reports what `action` refuses. */
  attempt<T>(action: () => T, where?: string): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.report(error.message, where);
      return undefined;
    }
  }

  /**
   * Asks a convention about the VM or a part of it.
   * @returns `undefined` for no answer, and `null` for a wrong one, which has been reported
   */
  ask<K extends keyof Conventions, T>(
    name: K,
    subject: Parameters<Required<Conventions>[K]>[0],
    answer: Answer<T>,
    where?: string,
  ): T | undefined | null {
    const convention = this.rules.conventions[name] as (subject: unknown, vm: VmRecord) => unknown;
    try {
      const value = convention(subject, this.vm);
      if (isBlank(value)) return undefined;
      const result = answer.convert(value);
      if (result !== undefined) return result;
      this.report(`conventions.${name} returned ${show(value)}. Make it return ${answer.expected}.`, where);
    } catch (error) {
      this.report(error instanceof UserError ? error.message : `conventions.${name} threw ${String(error)}`, where);
    }
    return null;
  }
}
