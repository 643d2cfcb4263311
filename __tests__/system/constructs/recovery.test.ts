import { synth, vm } from "../../support/fleet";
import { Lab, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

// These follow "An apply was killed" in docs/reference/safety.md.
describeWithProviders("an apply that is killed half way", () => {
  const lab = Lab.per("test");
  const records = [vm(1), vm(2), vm(3), vm(4)];

  async function killAt(method: string, skip: number, signal: NodeJS.Signals) {
    await lab.apply([vm(1)]);
    const existing = await lab.vcenter.vm("vm1");
    await lab.workspace.writeStack(synth(records));
    const hold = await lab.vcenter.hold(method, skip);
    const apply = await lab.workspace.startApply();
    await hold.reached();
    const ended = apply.kill(signal);
    // Ctrl-C waits for the call under way.
    if (signal === "SIGKILL") await ended;
    await hold.release();
    await ended;
    return existing;
  }

  test("after Ctrl-C, the next apply finishes", async () => {
    const existing = await killAt("CloneVM_Task", 1, "SIGINT");
    await lab.workspace.apply();
    await lab.expectSettled();
    expect(await lab.names()).toEqual(["vm1", "vm2", "vm3", "vm4"]);
    expect(await lab.vcenter.vm("vm1")).toEqual(existing);
  });

  test("after a power cut, it finishes once the half-made clones are deleted", async () => {
    const existing = await killAt("PowerOnVM_Task", 1, "SIGKILL");
    await expect(lab.workspace.apply()).rejects.toThrow(/already exists|DuplicateName/i);

    const unrecorded = Object.entries(vmChanges(await lab.workspace.plan()))
      .filter(([, action]) => action === "create")
      .map(([name]) => name.replace("-", ""));
    const halfMade = (await lab.vcenter.vms()).filter(({ name }) => unrecorded.includes(name));
    expect(halfMade.length).toBeGreaterThan(0);
    for (const { name, power } of halfMade) {
      if (power === "poweredOn") await lab.vcenter.powerOff(name);
      await lab.vcenter.destroy(name);
    }

    await lab.workspace.apply();
    await lab.expectSettled();
    expect(await lab.names()).toEqual(["vm1", "vm2", "vm3", "vm4"]);
    expect(await lab.vcenter.vm("vm1")).toEqual(existing);
  });
});
