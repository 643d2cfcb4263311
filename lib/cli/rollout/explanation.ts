import { relative } from "node:path";
import { quote } from "../../../templates/shell";
import { describeVm } from "../../inventory/problem";
import { child } from "../../review/diff";
import type { Plan } from "../../review/plan-schema";
import { BUILD_VARIABLE, GUARD_NAME, UNCLAIMED_LOOP_TYPE } from "../../stack-names";
import type { Diagnostic } from "../../tofu/events";
import type { Stack } from "../../tofu/stack";
import { VM_TYPE, vmIdOf } from "../../tofu/vm-address";
import { guardRemedy } from "./guard-remedies";
import { providerRemedy } from "./provider-remedies";
import type { Rollout } from "./rollout";
import { withoutSecrets } from "./secrets";

const GUARD_KEY = new RegExp(`${GUARD_NAME}\\["([^"]+)"\\] has prevent_destroy`);
/** OpenTofu's way round a refusal, which costs the very VM that the refusal protects. */
const ADVICE_TO_SKIP = /\s*To (?:proceed|avoid this error)[^]*-(?:exclude|target)[^]*$/;
/** What `whyNotCloned` puts in the place of a template. */
const NOT_CLONED = /none: ([^"]+)"/;
const LOCK = /Lock Info: ID: (\S+)(?:.* Who: (\S+))?(?:.* Created: (\S+ [\d:]+))?/;

/** Puts what OpenTofu says about one stack into the words of NetBox, with commands that run in the project's folder. */
export class Explanation {
  constructor(
    private readonly rollout: Pick<Rollout, "project" | "roster" | "tofu" | "stacks">,
    private readonly stack: Stack,
    /** Knows the names of VMs whose records are gone. */
    private readonly plan?: Plan,
  ) {}

  /** One line for each cause. */
  of(diagnostics: readonly Diagnostic[]): string[] {
    const keys = new Set(diagnostics.flatMap(({ detail }) => GUARD_KEY.exec(detail)?.[1] ?? []));
    // The other keys of a VM that has vanished say nothing new.
    const causes = [...keys].filter((key) => !key.includes("/") || !keys.has(key.slice(0, key.indexOf("/"))));
    const lines = [
      ...causes.map((key) => `${this.subject(key)} ${guardRemedy(key, this.rollout.roster)}`),
      ...diagnostics.filter(({ detail }) => !GUARD_KEY.test(detail)).map((other) => this.explain(other)),
    ];
    const prefix = this.rollout.stacks.length > 1 ? `${this.stack.name}: ` : "";
    return [...new Set(lines)].map((line) => prefix + withoutSecrets(line));
  }

  private explain({ summary, detail, address }: Diagnostic): string {
    const isCondition = /(post|pre)condition failed$/.test(summary);
    const parts = [isCondition ? "" : summary, detail.replace(ADVICE_TO_SKIP, "")].filter(Boolean);
    const text = parts.join(": ").replace(/\s+/g, " ").trim();
    const cause =
      this.known(text, address) ?? text.replace(/\btofu (?=init|state|providers|force-unlock)/g, `${this.tofu} `);
    return address === undefined ? cause : `${this.subject(address)}: ${cause}`;
  }

  private known(text: string, address = ""): string | undefined {
    const [, reason] = NOT_CLONED.exec(text) ?? [];
    const vm = this.rollout.roster.argumentFor(address);
    if (reason?.includes(BUILD_VARIABLE) && vm) {
      return `It is gone from vCenter. To build it again: npx netbox-vsphere apply --rebuild ${vm}`;
    }
    if (reason) return `It cannot be built, because ${reason}.`;
    if (text.startsWith("Error acquiring the state lock")) {
      const [, id, who = "someone", since] = LOCK.exec(text) ?? [];
      if (!id) return undefined;
      return (
        `The state is locked by ${who}${since ? ` since ${since} UTC` : ""}. Wait for that run to end. ` +
        `If it has died, run: ${this.tofu} force-unlock ${quote(id)}`
      );
    }
    if (text.includes(UNCLAIMED_LOOP_TYPE)) {
      return "The state has VMs that a for_each loop made, and this plan would destroy them. Take them over with `fromLoop`.";
    }
    if (text.startsWith("Saved plan is stale")) {
      return "Someone else has applied since this plan was made, so it was not used. Run the command again.";
    }
    const remedy = providerRemedy(text);
    return remedy && `${text.replace(/\.$/, "")}. ${remedy}`;
  }

  private subject(address: string): string {
    const id = vmIdOf(address);
    if (id === undefined) return address;
    const { roster } = this.rollout;
    const name = roster.at(address)?.name ?? this.nameInState(id);
    const link = roster.linkTo(id);
    return `${name === undefined ? `VM ${id}` : describeVm({ id, name })}${link ? ` (${link})` : ""}`;
  }

  private nameInState(id: number): string | undefined {
    const vm = this.plan?.prior_state.find(({ type, name }) => type === VM_TYPE && vmIdOf(name) === id);
    const name = child(vm?.values, "name");
    return typeof name === "string" ? name : undefined;
  }

  private get tofu(): string {
    const { tofu, project } = this.rollout;
    return `${quote(tofu.program)} -chdir=${quote(relative(project, this.stack.folder))}`;
  }
}
