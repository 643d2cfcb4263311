import type { Command } from "commander";

/** Runs a command in this process, and gives what it printed. An error is thrown as it is. */
export async function runCommand(command: Command, ...args: string[]) {
  const printed = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((stream) =>
    jest.spyOn(process[stream], "write").mockImplementation((text) => ((printed[stream] += text), true)),
  );
  try {
    await command.exitOverride().parseAsync(args, { from: "user" });
    return { ...printed, code: process.exitCode ?? 0 };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
