import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { STEP_SUCCEEDED, stepCommand, userScript } from "../../../templates/image/step";
import { type Shell, sh } from "../../../templates/shell";
import { scratchWith } from "../../support/image-scratch";

/** As sshd would run it, but with a scratch folder for root's home. */
function runStep(script: string, { proxy = "", afterwards }: { proxy?: string; afterwards?: Shell } = {}) {
  const home = scratchWith();
  const command = stepCommand(afterwards).replaceAll("/root/", `${home}/`);
  const env = { PATH: process.env.PATH };
  const { status, stdout } = spawnSync("/bin/sh", ["-c", command], { input: `${proxy}\n${script}`, env });
  expect(readdirSync(home)).toEqual([]);
  return { status, stdout: stdout.toString() };
}

test("a script that reads its input does not swallow itself", () => {
  expect(runStep(userScript("cat\necho after"))).toEqual({ status: 0, stdout: `after\n${STEP_SUCCEEDED}\n` });
});

test("a script with no interpreter stops at its first failure, and nothing follows", () => {
  expect(runStep(userScript("(exit 7)\necho after"), { afterwards: sh`echo off` })).toEqual({ status: 7, stdout: "" });
});

test("a script keeps the interpreter that it names", () => {
  expect(runStep(userScript("#!/bin/sh\nfalse\necho after")).stdout).toContain("after");
});

test("the proxy reaches the script as it was given, and success is told before the power goes", () => {
  const proxy = "http://me:p$a'ss@proxy.example.org/";
  const { stdout } = runStep(userScript('echo "$https_proxy"'), { proxy, afterwards: sh`echo off` });
  expect(stdout).toBe(`${proxy}\n${STEP_SUCCEEDED}\noff\n`);
});

test("the command holds nothing that csh would read inside quotes", () => {
  expect(stepCommand(sh`halt -l -p`)).not.toMatch(/[\n!]/);
});
