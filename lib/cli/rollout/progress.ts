import { printable } from "../../printable";
import type { TofuEvent } from "../../tofu/events";
import { isVmAddress } from "../../tofu/vm-address";
import { counted } from "../views/terminal-text";

const ERASE_LINE = "\r\x1b[K";

/** By OpenTofu's name for an action. */
const VERBS: Readonly<Record<string, readonly [running: string, done: string]>> = {
  create: ["building", "built"],
  delete: ["destroying", "destroyed"],
  update: ["changing", "changed"],
};

/** Says on stderr what is happening to each VM. A terminal also has a last line, which is written over. */
export class Progress {
  private readonly busy = new Map<string, string>();
  private vmsRead = 0;
  private status = "";

  /** A line that stays. */
  say(text: string): void {
    const { status } = this;
    this.show("");
    process.stderr.write(`${printable(text)}\n`);
    this.show(status);
  }

  /** Replaces the last line. Call it with no text before anything else is printed. */
  show(status: string): void {
    if (!process.stderr.isTTY || status === this.status) return;
    this.status = status;
    process.stderr.write(ERASE_LINE + printable(status).slice(0, (process.stderr.columns || 80) - 1));
  }

  planning({ type, hook }: TofuEvent, nameOf: (address: string) => string): void {
    if (type !== "refresh_complete" || !hook || !isVmAddress(hook.resource.addr)) return;
    this.show(`Read ${counted(++this.vmsRead, "VM")} from vCenter: ${nameOf(hook.resource.addr)}`);
  }

  applying({ type, hook }: TofuEvent, nameOf: (address: string) => string): void {
    const [running, done] = VERBS[hook?.action ?? ""] ?? [];
    if (!hook || !running || !isVmAddress(hook.resource.addr)) return;
    const name = nameOf(hook.resource.addr);
    const seconds = `${Math.round(hook.elapsed_seconds ?? 0)} s`;
    if (type === "apply_start" || type === "apply_progress") {
      this.busy.set(
        hook.resource.addr,
        type === "apply_start" ? `${running} ${name}` : `${running} ${name} (${seconds})`,
      );
    } else this.busy.delete(hook.resource.addr);

    if (type === "apply_start" && !process.stderr.isTTY) this.say(`${name}: ${running}`);
    if (type === "apply_complete") this.say(`${name}: ${done} in ${seconds}`);
    if (type === "apply_errored") this.say(`${name}: failed after ${seconds} of ${running}`);
    this.show(this.busy.size > 0 ? `Now ${[...this.busy.values()].join(", ")}` : "");
  }
}
