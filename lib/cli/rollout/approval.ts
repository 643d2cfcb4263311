import { createInterface } from "node:readline/promises";
import { EFFECTS, worstFirst } from "../../review/effects";
import type { Effect, PlanReview, VmReview } from "../../review/review-types";
import { vmIdOf } from "../../tofu/vm-address";
import type { Tofu } from "../../tofu/tofu";
import type { Roster } from "./roster";

/** What `--yes` applies only if `--allow` names it. */
export const DISRUPTIVE = EFFECTS.filter(
  (effect) => effect !== "unguarded" && worstFirst({ effect }, { effect: "power-on" }) <= 0,
);

export interface Consent {
  /** Nobody is asked, so only harmless effects and those in `allow` may be applied. */
  readonly yes?: boolean;
  readonly allow?: readonly Effect[];
  /** The NetBox ids of the VMs that are to be rebuilt. */
  readonly rebuild: ReadonlySet<number>;
}

/** Why this review may not be applied, each with its remedy. */
export function objectionsTo({ vms }: PlanReview, consent: Consent, roster: Roster): string[] {
  const unguarded = vms.filter((vm) => effectsOf(vm, consent).includes("unguarded"));
  const objections = unguarded.map((vm) => {
    const argument = has(vm, "replace") && roster.argumentFor(vm.address);
    const remedy = argument
      ? `To lose its disks and build it again: npx netbox-vsphere apply --rebuild ${argument}`
      : "Take any -exclude or -target out of TF_CLI_ARGS, and turn `protect` on.";
    return `${vm.name} goes round the guard, which no --allow permits. ${remedy}`;
  });
  if (!consent.yes) return objections;

  const guarded = vms.filter((vm) => !unguarded.includes(vm));
  const refused = DISRUPTIVE.filter((effect) => !consent.allow?.includes(effect)).flatMap((effect) => {
    const names = guarded.filter((vm) => effectsOf(vm, consent).includes(effect)).map(({ name }) => name);
    return names.length > 0 ? [{ effect, names }] : [];
  });
  if (refused.length === 0) return objections;
  return [
    ...objections,
    ...refused.map(({ effect, names }) => `Stopped by ${effect}: ${names.join(", ")}`),
    // The example pipelines read the end of this line.
    `To apply that too, leave out --yes and be asked, or add --allow ${refused.map(({ effect }) => effect).join(",")}`,
  ];
}

/** Without what naming it in `--rebuild` has agreed to. */
function effectsOf(vm: VmReview, { rebuild }: Consent): Effect[] {
  const isRebuilt = rebuild.has(vmIdOf(vm.address) ?? NaN) && has(vm, "replace");
  const agreed: readonly Effect[] = isRebuilt ? ["unguarded", "replace"] : [];
  return vm.findings.map(({ effect }) => effect).filter((effect) => !agreed.includes(effect));
}

function has({ findings }: VmReview, wanted: Effect): boolean {
  return findings.some(({ effect }) => effect === wanted);
}

/** Asks on the terminal. Ctrl-C interrupts, and the end of the input is a no. */
export async function isConfirmed(tofu: Tofu): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  terminal.on("SIGINT", () => tofu.interrupt());
  try {
    const closed = new Promise<string>((resolve) => terminal.once("close", () => resolve("")));
    const asked = terminal.question('\nApply this? Only "yes" does: ', { signal: tofu.interrupted }).catch(() => "");
    const answer = await Promise.race([asked, closed]);
    tofu.interrupted.throwIfAborted();
    return answer.trim() === "yes";
  } finally {
    terminal.close();
  }
}
