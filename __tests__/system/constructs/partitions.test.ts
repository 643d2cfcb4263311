import { readFileSync } from "node:fs";
import { join } from "node:path";
import { App, PgBackend } from "cdktf";
import { PartitionedFleet, FleetStack, type PartitionedFleetProps } from "../../../lib";
import { partitionsCommand } from "../../../lib/cli/partitions";
import { startPostgres, type Postgres } from "../../../rig/postgres";
import { attempt, run } from "../../../rig/run";
import { context, disks, GUARD, propsOf, vm } from "../../support/fleet";
import { Lab } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";
import { runCommand } from "../../support/run-command";

describeWithProviders("partitions", () => {
  const lab = Lab.per("test");
  const path = (...parts: string[]) => join(lab.workspace.folder, ...parts);
  const options = (stack: string) => ({ cwd: path("cdktf.out/stacks", stack), env: lab.workspace.env });

  function synthesize(records: object[], props?: Partial<PartitionedFleetProps>) {
    const app = new App({ outdir: path("cdktf.out") });
    const common = { ...propsOf(records), userData: "inline", ansibleInventory: false, ...props } as const;
    if (props)
      new PartitionedFleet(app, "fleet", { ...common, partitionBy: "tenant", ledger: path("partitions.json") });
    else new FleetStack(app, "fleet", common);
    app.synth();
    return Object.keys(JSON.parse(readFileSync(path("cdktf.out/manifest.json"), "utf8")).stacks);
  }

  async function tofu(stack: string, ...args: string[]) {
    await run(lab.workspace.binary, ["init"], options(stack));
    const { code, stdout, stderr } = await attempt(lab.workspace.binary, args, options(stack));
    return { code, text: (stdout + stderr).replace(/\s+/g, " ") };
  }
  const apply = async (stack: string) =>
    expect(await tofu(stack, "apply", "-auto-approve")).toMatchObject({
      code: 0,
      text: expect.stringContaining("Apply complete"),
    });
  const plan = (stack: string) => tofu(stack, "plan");

  async function partitions(...args: string[]) {
    const flags = ["--ledger", path("partitions.json"), "--outdir", path("cdktf.out"), "--tofu", path("tofu")];
    const settings = Object.entries(lab.workspace.env).map(([name, value]) => `${name}='${value ?? ""}'`);
    await lab.workspace.write("tofu", `#!/bin/sh\n${settings.join(" ")} exec '${lab.workspace.binary}' "$@"\n`);
    await run("chmod", ["+x", path("tofu")]);
    return (await runCommand(partitionsCommand(), ...args, ...flags)).stdout;
  }

  test("an applied fleet is split, a VM changes its key, and the empty partition is retired", async () => {
    const pair = context({ vmware_anti_affinity: "pair", vmware_folder: "shop" });
    const shop = [vm(1, { tenant: "shop", ...pair, ...disks({ 10: 10, 11: 20 }) }), vm(2, { tenant: "shop", ...pair })];
    const records = [...shop, vm(3, { tenant: "lab" })];
    synthesize(records);
    await apply("fleet");
    const running = [await lab.vcenter.vms(), await lab.vcenter.rules()];

    await partitions("init", "--applied", path("cdktf.out/stacks/fleet"));
    expect(synthesize(records, {})).toEqual(["fleet", "fleet-lab", "fleet-shop"]);
    expect((await plan("fleet")).text).toContain(`${GUARD}["vm-1"]`);
    expect((await plan("fleet-shop")).text).not.toContain("vsphere_virtual_machine");
    expect(await partitions("hand-over", "--write")).toBe("fleet -> fleet-shop: VM 1, 2\nfleet -> fleet-lab: VM 3\n");
    for (const stack of synthesize(records, {})) {
      expect((await tofu(stack, "apply", "-auto-approve")).text).toContain("0 added, 0 changed, 0 destroyed");
    }

    const moved = [...shop, vm(3, { tenant: "shop" })];
    expect(synthesize(moved, {})).toContain("fleet-lab");
    expect((await plan("fleet-lab")).text).toContain(`${GUARD}["vm-3"]`);
    expect((await plan("fleet-shop")).text).toContain("No changes");
    await expect(partitions("retire", "fleet-lab")).rejects.toThrow("still has vsphere_virtual_machine.vm-3");
    await partitions("hand-over", "--write");
    await partitions("retire", "fleet-lab");
    expect(synthesize(moved, {})).toEqual(["fleet", "fleet-shop"]);
    expect((await tofu("fleet-shop", "apply", "-auto-approve")).text).toContain("0 added, 0 changed, 0 destroyed");
    expect([await lab.vcenter.vms(), await lab.vcenter.rules()]).toEqual(running);

    synthesize(shop, {});
    expect((await plan("fleet-shop")).text).toContain(`${GUARD}["vm-3"]`);
  });

  test("a held VM is handed over, and no stack harms a vanished VM or one that another adopts", async () => {
    const options = { onInvalid: "hold" } as const;
    const synthesizeHeld = (records: object[], props = {}) =>
      synthesize([], { ...propsOf(records, { options }), vsphereTags: { category: "NetBox" }, ...props });
    const [web, stopped] = [vm(1, { tenant: "shop", tags: ["web"] }), vm(2, { tenant: "shop" })];
    await partitions("init");
    for (const stack of synthesizeHeld([web, stopped])) await apply(stack);
    const running = await lab.vcenter.vms();

    synthesizeHeld([web, { ...stopped, status: "offline" }]);
    await apply("fleet-shop");
    const moved = { ...stopped, status: "offline", tenant: "lab" };
    synthesizeHeld([web, moved]);
    await partitions("hand-over", "--write");
    synthesizeHeld([{ ...web, memory: null, tenant: "lab" }, moved]);
    for (const stack of ["fleet-shop", "fleet-lab"]) await apply(stack);
    expect(await lab.vcenter.vms()).toEqual(running);

    synthesizeHeld([moved]);
    expect((await plan("fleet")).text).toContain("would delete the tag web of vm-1");
    const retired = { ...web, name: "retired", status: "decommissioning" };
    synthesizeHeld([retired, moved, vm(3, { name: "vm1", tenant: "lab" })], { adopt: [3] });
    expect((await plan("fleet-shop")).text).toContain("VM 1 is decommissioning, and VM 3 is adopted");
    expect((await plan("fleet-lab")).text).toContain("the machine that VM 1 stands for");
  });

  describe("on the pg backend", () => {
    let postgres: Postgres;
    beforeAll(async () => void (postgres = await startPostgres()));
    afterAll(() => postgres?.stop());

    test("each keeps its own state and its own lock", async () => {
      const backend = (stack: any) => new PgBackend(stack, { connStr: postgres.url, schemaName: stack.node.id });
      await partitions("init");
      synthesize([vm(1, { tenant: "shop" }), vm(2, { tenant: "lab" })], { backend });
      // A stack's first init takes a lock that is common to the database.
      await tofu("fleet-lab", "validate");

      const hold = await lab.vcenter.hold("CloneVM_Task");
      const first = apply("fleet-shop");
      await hold.reached();
      const second = await attempt(lab.workspace.binary, ["apply", "-auto-approve"], options("fleet-shop"));
      expect(second.stderr).toContain("Error acquiring the state lock");
      expect((await plan("fleet-lab")).text).toContain("vsphere_virtual_machine.vm-2 will be created");
      await hold.release();
      await first;
      await apply("fleet-lab");

      const vmsIn = async (stack: string) =>
        JSON.parse(await postgres.sql(`SELECT data::jsonb FROM "${stack}".states`))
          .resources.filter(({ mode, type }: any) => mode === "managed" && type === "vsphere_virtual_machine")
          .map(({ name }: any) => name);
      expect([await vmsIn("fleet-shop"), await vmsIn("fleet-lab")]).toEqual([["vm-1"], ["vm-2"]]);

      synthesize([vm(1, { tenant: "shop" }), vm(2, { tenant: "shop" })], { backend });
      await partitions("hand-over", "--write");
      expect([await vmsIn("fleet-shop"), await vmsIn("fleet-lab")]).toEqual([["vm-1", "vm-2"], []]);
    });
  });
});
