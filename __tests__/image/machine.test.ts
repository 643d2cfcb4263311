import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type MachineSpec, qemuArguments } from "../../lib/image/qemu/arguments";
import { runMachine, type RunningMachine } from "../../lib/image/qemu/machine";
import { INSTALLER_FAILED } from "../../templates/image/installer-hooks";
import { withStandIns } from "../support/image-scratch";

const spec: MachineSpec = { accelerator: "tcg", memoryMiB: 256, isolated: true, disk: "/a,b/disk.qcow2" };
const HANG = `exec "${process.execPath}" -e "setInterval(() => {}, 1000)"`;

/** Runs a stand-in for QEMU, and checks that it is gone afterwards. */
function boot(script: string, options = {}, work: (machine: RunningMachine) => Promise<unknown> = async () => "done") {
  return withStandIns({ "qemu-system-x86_64": `echo $$ >"$here/pid"\n${script}` }, async (folder) => {
    const outcome = await runMachine(spec, { timeoutMinutes: 1, ...options }, work).catch(String);
    expect(() => process.kill(Number(readFileSync(join(folder, "pid"), "utf8")), 0)).toThrow("ESRCH");
    return outcome;
  });
}

test("work counts once the guest has turned itself off", async () => {
  expect(await boot("echo login:")).toBe("done");
});

test.each([
  ["Kernel panic - not syncing: VFS", "The guest crashed"],
  ["panic: page fault", "The guest crashed"],
  ["mountroot> ", "The guest crashed"],
  [INSTALLER_FAILED, "bsdinstall failed"],
])("%j on the console ends the build at once", async (line, reason) => {
  const outcome = await boot(`printf '\\033[2Jbooting\\r\\n%s' '${line}'; ${HANG}`);
  expect(outcome).toContain(reason);
  expect(outcome).toContain(`Its console ended with:\n  booting\n  ${line.trim()}`);
});

test("QEMU's own failure is the reason, not what followed from it", async () => {
  const work = async ({ signal }: RunningMachine) => {
    await once(signal, "abort");
    throw new Error("connection refused");
  };
  expect(await boot("echo 'no such device' >&2; exit 1", {}, work)).toMatch(/QEMU failed.*\n.*\n {2}no such device/);
});

test("a QEMU that someone stopped has not finished, though it exits with 0", async () => {
  expect(await boot("echo 'qemu: terminating on signal 15' >&2")).toContain("was stopped");
});

test("an abort ends QEMU and is passed on as it is", async () => {
  const controller = new AbortController();
  const progress = { step: jest.fn(), guestOutput: () => controller.abort(new Error("enough")) };
  expect(await boot(`echo booting; ${HANG}`, { signal: controller.signal, progress })).toBe("Error: enough");
});

test("SSH is forwarded on loopback only, and a comma in a path stays part of it", () => {
  const args = qemuArguments({ ...spec, sshPort: 2222 });
  expect(args).toContain("user,id=net,restrict=on,hostfwd=tcp:127.0.0.1:2222-:22");
  expect(args).toContainEqual(expect.stringMatching(/file=\/a,,b\/disk\.qcow2$/));
});

test("only an installer's reboot ends the machine", () => {
  expect(qemuArguments({ ...spec, installer: "/i.iso" })).toContain("-no-reboot");
  expect(qemuArguments(spec)).not.toContain("-no-reboot");
});
