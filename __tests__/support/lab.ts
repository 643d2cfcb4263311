import { Workspace } from "../../rig/tofu";
import type { Plan } from "../../rig/tofu-types";
import { startVcenter, type Vcenter } from "../../rig/vcenter";
import { synth, type Props } from "./fleet";

/** A simulated vCenter and one state. */
export class Lab {
  vcenter!: Vcenter;
  workspace!: Workspace;

  /** Fresh for each test of the enclosing `describe`, or shared by them. */
  static per(scope: "test" | "suite") {
    const lab = new Lab();
    (scope === "test" ? beforeEach : beforeAll)(async () => {
      lab.vcenter = await startVcenter();
      lab.workspace = await Workspace.create({ env: lab.vcenter.env });
    });
    (scope === "test" ? afterEach : afterAll)(() => Promise.all([lab.vcenter?.stop(), lab.workspace?.dispose()]));
    return lab;
  }

  async plan(records: object[], props?: Props) {
    await this.workspace.writeStack(synth(records, props));
    return this.workspace.plan();
  }

  async apply(records: object[], props?: Props) {
    await this.workspace.writeStack(synth(records, props));
    return this.applyAgain();
  }

  /** The provider sleeps for ten seconds in every update, so all of them go at once. */
  applyAgain(...args: string[]) {
    return this.workspace.apply("-parallelism=50", ...args);
  }

  /** Fails with the plan's text unless it is empty. */
  async expectSettled() {
    const { code, stdout, stderr } = await this.workspace.tofu(["plan", "-detailed-exitcode"]);
    expect(code === 0 ? "" : stdout + stderr).toBe("");
  }

  async names() {
    return (await this.vcenter.vms()).map(({ name }) => name);
  }
}

/** The actions on VMs, by resource name. */
export function vmChanges({ changes }: Plan) {
  const prefix = "vsphere_virtual_machine.";
  const entries = Object.entries(changes).filter(([address]) => address.startsWith(prefix));
  return Object.fromEntries(entries.map(([address, action]) => [address.slice(prefix.length), action]));
}

/** What a failed plan says, on one line. */
export function refusal({ code, text }: Plan) {
  return code === 1 ? text.replace(/\s+/g, " ") : `The plan passed, with exit code ${code}.`;
}
