// The prompt, the progress and Ctrl-C, in a real terminal: tmux, with a server of this test's own.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { quote } from "../../../templates/shell";
import { vm } from "../../support/fleet";
import { describeWithProviders } from "../../support/providers";
import { effectsOf, NETBOX_VSPHERE, TestProject } from "../../support/test-project";

describeWithProviders("apply in a terminal", () => {
  const project = TestProject.per("suite");
  const tmux = (...args: string[]) => project.run(["tmux", "-f", "/dev/null", "-S", "tmux.socket", ...args]);
  const names = async () => (await project.vcenter.vms()).map(({ name }) => name);
  const press = (...keys: string[]) => tmux("send-keys", ...keys);
  const savedPlans = () =>
    readdirSync(project.env.TMPDIR!)
      .filter((name) => name.startsWith("netbox-vsphere-"))
      .flatMap((folder) => readdirSync(join(project.env.TMPDIR!, folder)).map((name) => join(folder, name)));

  async function start(...args: string[]) {
    const command = [...NETBOX_VSPHERE, "apply", ...args].map(quote).join(" ");
    const script = `trap : INT; ${command}; echo "exit code $?"; read -r line`;
    expect(await tmux("new-session", "-d", "-x", "150", "-y", "50", "sh", "-c", script)).toMatchObject({ code: 0 });
  }

  /** The screen, once it shows this text. */
  async function screenWith(text: string) {
    for (;;) {
      const { code, stdout } = await tmux("capture-pane", "-p");
      if (stdout.includes(text)) return stdout;
      if (code !== 0 || stdout.includes("exit code")) throw new Error(`The screen lacks "${text}":\n${stdout}`);
      await setTimeout(100);
    }
  }

  afterEach(async () => {
    await tmux("kill-server");
    while ((await tmux("has-session")).stderr.includes("exited")) await setTimeout(50);
  });

  test('shows the review, keeps the plan private while it asks, and takes only "yes"', async () => {
    project.writeInventory([vm(1)]);
    await start();
    expect(await screenWith("Apply this?")).toContain("1 VM: 1 new.");
    const [plan = ""] = savedPlans();
    expect(statSync(join(project.env.TMPDIR!, plan, "..")).mode & 0o777).toBe(0o700);

    await press("y", "Enter");
    expect(await screenWith("exit code 1")).toContain("Nothing in this review was applied.");
    expect([await names(), savedPlans()]).toEqual([[], []]);
  });

  test("applies the plan that was shown, whatever has been synthesized since, and shows each VM's progress", async () => {
    const clone = await project.vcenter.hold("CloneVM_Task");
    await start();
    await screenWith("Apply this?");
    project.writeInventory([vm(1), vm(2)]);
    await project.run(["node", "--require", "tsx/cjs", "main.ts"]);
    await press("yes", "Enter");
    await screenWith("Now building vm1");
    await clone.release();

    const screen = await screenWith("exit code 0");
    expect(screen).toMatch(/^vm1: built in \d+ s$/m);
    expect(screen).not.toContain("Now building");
    expect(await names()).toEqual(["vm1"]);
  });

  test("Ctrl-C, however often, lets OpenTofu finish the VM that it is building, and loses no state or lock", async () => {
    project.writeInventory([vm(1), vm(2), vm(3)]);
    const clone = await project.vcenter.hold("CloneVM_Task");
    await start("--yes", "--parallelism", "1");
    await clone.reached();
    const locked = await project.cli("plan");
    expect(locked.stdout).toMatch(
      /The state is locked by .* run: tofu -chdir=cdktf\.out\/stacks\/fleet force-unlock \S+\n/,
    );

    for (let presses = 1; presses <= 3; presses++) {
      await press("C-c");
      while ((await screenWith("Waiting for OpenTofu")).split("Waiting for OpenTofu").length <= presses)
        await setTimeout(100);
    }
    await clone.release();
    expect(await screenWith("exit code 130")).toContain("run the command again");
    expect([savedPlans(), existsSync(join(project.folder, ".terraform.fleet.tfstate.lock.info"))]).toEqual([[], false]);

    const built = await names();
    expect(built).toHaveLength(2);
    const rest = ["vm2", "vm3"].find((name) => !built.includes(name));
    expect(effectsOf(await project.apply("--changed"))).toEqual({ [rest!]: "create" });
  });

  test("looks at vCenter again after the answer", async () => {
    project.writeInventory([vm(1, { name: "renamed" }), vm(2), vm(3)]);
    await start("--changed");
    await screenWith("Apply this?");
    await project.vcenter.powerOff("vm1");
    await press("yes", "Enter");
    expect(await screenWith("exit code 1")).toContain("It was on when it was planned, and is off now");
    expect(await project.vcenter.vm("vm1")).toMatchObject({ power: "poweredOff" });
  });
});
