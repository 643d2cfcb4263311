import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { reviewCommand } from "../../lib/cli/review";
import { planOf, vmChange } from "../support/plans";
import { runCommand } from "../support/run-command";

const folder = mkdtempSync(join(tmpdir(), "review-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => jest.restoreAllMocks());

const resize = planOf([vmChange(1, ["update"], { to: { num_cpus: 4 } })]);

function review(plan, ...flags) {
  writeFileSync(join(folder, "plan.json"), JSON.stringify(plan));
  return runCommand(reviewCommand(), join(folder, "plan.json"), ...flags);
}

test("prints the review of a file", async () => {
  expect(await review(resize)).toEqual({ code: 0, stdout: expect.stringContaining("1 VM: 1 shut down."), stderr: "" });
});

test.each([[[]], [["-"]]])("reads standard input, given %j", async (args) => {
  jest.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([Buffer.from(JSON.stringify(resize))]) as any);
  expect((await runCommand(reviewCommand(), ...args)).stdout).toContain("1 VM: 1 shut down.");
});

test("does not wait for a plan to be typed", async () => {
  jest.spyOn(process, "stdin", "get").mockReturnValue({ isTTY: true } as any);
  await expect(runCommand(reviewCommand())).rejects.toThrow("Name a file, or pipe a plan in");
});

test("prints JSON and Markdown", async () => {
  expect(JSON.parse((await review(resize, "--json")).stdout).vms).toMatchObject([{ effect: "shutdown" }]);
  expect((await review(resize, "--format", "markdown")).stdout).toMatch(/^## /);
});

test.each([
  [["--fail-on", "disk-loss"], 0],
  [["--fail-on", "shutdown"], 3],
  [["--fail-on", "stale,live"], 3],
  [["--fail-on", "live", "--fail-on", "stale"], 3],
])("%j exits with %i, and prints the review all the same", async (flags, code) => {
  expect(await review(resize, ...flags)).toEqual({
    code,
    stdout: expect.stringContaining("CPUs go from 2 to 4"),
    stderr: code ? expect.stringMatching(/^Stopped by --fail-on .*: vm1\n$/) : "",
  });
});

test("a misspelt effect does not open the gate", async () => {
  await expect(review(resize, "--fail-on", "reboot")).rejects.toThrow("Choose from unguarded, destroy");
});

test("a plan that failed exits with 1", async () => {
  expect(await review(planOf([], { errored: true }))).toMatchObject({ code: 1 });
});

test("a missing file is named", async () => {
  await expect(runCommand(reviewCommand(), "nowhere.json")).rejects.toThrow("Cannot read nowhere.json");
});
