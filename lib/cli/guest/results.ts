import { printable } from "../../printable";
import { resultOf, type GuestOutcome, type GuestResult } from "../../sync/result";
import { RunningGuest, type ManagedVm } from "../../sync/running-guest";
import { ExitCode } from "../exit-code";
import { stdoutStyle, writeJson } from "../output";
import { alignColumns } from "../views/table";
import { counted, type Style } from "../views/terminal-text";

const TROUBLE: readonly GuestOutcome[] = ["failed", "unreachable", "undone", "running"];

/** Prints each guest's result as it comes, then a count. As JSON, all come at the end. */
export class Results {
  private readonly all: GuestResult[] = [];

  /** @param areNamed whether the user named the VMs, and so expects something to be done with each */
  constructor(
    private readonly asJson: boolean,
    private readonly areNamed: boolean,
  ) {}

  add(result: GuestResult): void {
    this.all.push(result);
    const isDull = result.outcome === "unchanged" && result.messages.length === 0;
    if (!this.asJson && !isDull) process.stdout.write(resultText(result, stdoutStyle()));
  }

  /** Those that can be logged in to. The others get their line at once. */
  guestsAmong(vms: readonly ManagedVm[]): RunningGuest[] {
    return vms.flatMap((managed) => {
      const { spec } = managed.vm;
      const isHeld = spec.treatment === "hold" && !this.areNamed;
      const guest = isHeld ? `It is ${spec.status}. Name it to have it included.` : RunningGuest.of(managed);
      if (typeof guest !== "string") return [guest];
      this.add(resultOf(managed.vm, "skipped", { messages: [guest] }));
      return [];
    });
  }

  has(outcome: GuestOutcome): boolean {
    return this.all.some((result) => result.outcome === outcome);
  }

  /** Also sets the exit code. */
  end(): void {
    if (this.asJson) writeJson({ guests: this.all.toSorted((a, b) => a.id - b.id) });
    else process.stdout.write(`${this.summary()}\n`);
    if (TROUBLE.some((outcome) => this.has(outcome)) || (this.areNamed && this.has("skipped"))) {
      process.exitCode = ExitCode.failed;
    }
  }

  private summary(): string {
    const outcomes = [...new Set(this.all.map(({ outcome }) => outcome))].sort();
    const counts = outcomes.map((one) => `${this.all.filter(({ outcome }) => outcome === one).length} ${one}`);
    return `${counted(this.all.length, "guest")}${counts.length > 0 ? `: ${counts.join(", ")}` : ""}.`;
  }
}

function resultText({ id, name, outcome, messages, changes, log }: GuestResult, style: Style): string {
  const lines = [
    `${style("bold", printable(name))} (VM ${id}): ${TROUBLE.includes(outcome) ? style("red", outcome) : outcome}`,
    ...alignColumns(changes.map(({ topic, text }) => [topic, text])).map((line) => `  ${line}`),
    ...messages.map((message) => `  ${printable(message)}`),
    ...log.map((line) => style("dim", `    ${printable(line)}`)),
  ];
  return `${lines.join("\n")}\n`;
}
