import { isBlank, show, toText } from "../../input/values";
import { UserError } from "../../user-error";
import type { DiscoveredVm, Discovery } from "../../vcenter/discovery";
import type { Conventions } from "../conventions/conventions";
import type { Problem, VmReference } from "../problem";
import type { VmRecord } from "../records";
import { isOriginal, type Match } from "../running/match";
import type { VmSpec } from "../vm-spec";
import type { Claims } from "./claims";
import type { SizeRules } from "./sizes";

/** What the checks of all VMs in one inventory share. */
export interface Rules {
  readonly conventions: Conventions;
  readonly sizes: SizeRules;
  readonly claims: Claims;
  readonly interfaceOrder?: "name" | "id";
  readonly discovery?: Discovery;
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
  readonly warnings: Problem[] = [];
  readonly asItRuns = new Set<NonNullable<VmSpec["asItRuns"]>[number]>();
  private reported?: Set<string>;
  private isLenient = false;

  constructor(
    readonly vm: VmRecord,
    readonly rules: Rules,
    readonly match?: Match,
  ) {
    this.reference = { id: vm.id, name: vm.name, ...(vm.url !== undefined && { url: vm.url }) };
  }

  /** The VM as it runs, where a discovery has it. */
  get machine(): DiscoveredVm | undefined {
    return this.match?.machine;
  }

  /** Whether it runs with a guest that this library never set up. */
  get isForeign(): boolean {
    return this.machine !== undefined && this.machine.builtFor !== this.vm.id && !isOriginal(this.machine);
  }

  report(message: string, where?: string): void {
    this.note(this.isLenient ? this.warnings : this.problems, message, where);
  }

  warn(message: string, where?: string): void {
    this.note(this.warnings, message, where);
  }

  /** Runs checks that matter only to a guest which this library sets up. For any other they warn. */
  forGuest<T>(checks: () => T): T {
    this.isLenient = this.isForeign;
    const result = checks();
    this.isLenient = false;
    return result;
  }

  private note(list: Problem[], message: string, where?: string): void {
    const key = `${where}\n${message}`;
    if (this.reported?.has(key)) return;
    (this.reported ??= new Set()).add(key);
    list.push({ vm: this.reference, ...(where !== undefined && { where }), message });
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
