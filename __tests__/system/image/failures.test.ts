import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildImage } from "../../../lib/image";
import { onPath } from "../../../rig/prerequisites";
import { bootSectorDisk } from "../../support/image-disks";
import { scratchWith, withStandIns } from "../../support/image-scratch";

/** Lets `work` run the real QEMU, and checks that it leaves neither a process nor a file. */
function expectNothingLeft(work: (outputFolder: string) => Promise<void>) {
  const qemu = `echo $$ >"$here/pid"; exec ${onPath("qemu-system-x86_64")} "$@"`;
  return withStandIns({ "qemu-system-x86_64": qemu }, async (folder) => {
    const outputFolder = scratchWith();
    await work(outputFolder);
    expect(() => process.kill(Number(readFileSync(join(folder, "pid"), "utf8")), 0)).toThrow("ESRCH");
    expect(readdirSync(outputFolder)).toEqual([]);
  });
}

const options = { allowUnverified: true, isolateGuest: true, accelerator: "tcg", memoryMiB: 256 } as const;

test("a guest that hangs ends the build at its time limit, with its console", () =>
  expectNothingLeft(async (outputFolder) => {
    const source = bootSectorDisk("Waiting for root\r\n");
    await expect(buildImage({ source }, { ...options, outputFolder, timeoutMinutes: 0.2 })).rejects.toThrow(
      /within [\d.]+ minutes.*Its console ended with:\n {2}Waiting for root$/s,
    );
  }));

test("a guest that crashes ends the build without waiting", () =>
  expectNothingLeft(async (outputFolder) => {
    const source = bootSectorDisk("panic: out of ideas\r\n");
    await expect(buildImage({ source }, { ...options, outputFolder })).rejects.toThrow("The guest crashed");
  }));

test("with UEFI, a disk that boots only by BIOS is found out", () =>
  expectNothingLeft(async (outputFolder) => {
    const recipe = { source: bootSectorDisk("BIOS"), firmware: "efi" } as const;
    await expect(buildImage(recipe, { ...options, outputFolder })).rejects.toThrow("cannot boot");
  }));

test.each([
  ["Ctrl-C, which reaches QEMU too,", (pid: number) => process.kill(-pid, "SIGINT")],
  ["a SIGTERM for the command alone", (pid: number) => process.kill(pid, "SIGTERM")],
])("%s leaves no QEMU and no half-written result", (_, interrupt) =>
  expectNothingLeft(async (outputFolder) => {
    const flags = ["--allow-unverified", "--isolate-guest", "--accelerator", "tcg", "--verbose", "--out", outputFolder];
    const args = ["--require", "tsx/cjs", "lib/cli/bin.ts", "image", "build", bootSectorDisk("Booted!"), ...flags];
    const command = spawn(process.execPath, args, {
      cwd: join(__dirname, "../../.."),
      env: process.env,
      detached: true,
    });
    let stderr = "";
    command.stderr.on("data", (chunk) => {
      const wasBooted = stderr.includes("Booted!");
      stderr += chunk;
      if (!wasBooted && stderr.includes("Booted!")) interrupt(command.pid!);
    });

    const [code] = await once(command, "close");
    expect({ code, stderr }).toEqual({
      code: 130,
      stderr: expect.stringContaining("Interrupted. No result was written."),
    });
  }),
);
