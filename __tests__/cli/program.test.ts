import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { userErrorText } from "../../lib/cli/error-text";
import { ExitCode } from "../../lib/cli/exit-code";
import { program } from "../../lib/cli/program";
import { InventoryError } from "../../lib/inventory/inventory-error";
import { version } from "../../package.json";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();
const manual = readFileSync(join(__dirname, "..", "..", "docs", "reference", "cli.md"), "utf8");

function walk(command: Command, path: string[] = []): { name: string; path: string[]; command: Command }[] {
  const below = command.commands.flatMap((child) => walk(child, [...path, child.name()]));
  return [{ name: ["netbox-vsphere", ...path].join(" "), path, command }, ...below];
}

const all = walk(program());
const leaves = all.filter(({ command }) => command.commands.length === 0);
const flagsOf = (command: Command) => command.options.flatMap(({ long, short }) => [long, short]);

describe.each(all)("$name", ({ name, path }) => {
  test("has --help on stdout, with an example whose flags exist", async () => {
    const { code, stdout, stderr } = await cli(...path, "--help");
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });

    const [, examples = ""] = stdout.replaceAll("\\\n", "").split(/^Examples?:$/m);
    expect(examples).toContain(name);
    for (const [example] of examples.matchAll(/netbox-vsphere [^|>\n]*/g)) {
      const { command } = all.findLast((other) => `${example} `.startsWith(`${other.name} `))!;
      expect([...flagsOf(command), "--help"]).toEqual(expect.arrayContaining(example.match(/(?<= )--?[\w-]+/g) ?? []));
    }
  });

  test("refuses an unknown flag with exit code 2, on stderr", async () => {
    const { code, stdout, stderr } = await cli(...path, "--no-such-flag");
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toMatch(/^error: .*\nAdd --help/s);
  });
});

test("the manual lists every command, and says which have --json", () => {
  const rows = [...manual.matchAll(/^\| \[`([a-z -]+)`\].*$/gm)].map(([row, name]) => [name, row.includes("--json")]);
  const commands = leaves.map(({ path, command }) => [path.join(" "), flagsOf(command).includes("--json")]);
  expect(Object.fromEntries(rows)).toEqual(Object.fromEntries(commands));
});

test.each(Object.values(ExitCode))("exit code %d is in the manual and in --help", async (code) => {
  expect(manual).toContain(`\n| ${code} | `);
  expect((await cli("--help")).stdout).toMatch(new RegExp(`^  ${code} +\\w`, "m"));
});

test("--version is the package's", async () => {
  expect(await cli("--version")).toEqual({ code: 0, stdout: `${version}\n`, stderr: "" });
});

test("no command, or a misspelt one, is a wrong command line", async () => {
  expect(await cli()).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
  expect(await cli("chek")).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean check?") });
});

test.each([
  ["show 1 --no-project PATH"],
  ["graph --no-project PATH"],
  ["check --project PATH"],
  ["review PATH"],
  ["report PATH --snapshot PATH"],
  ["changed PATH PATH"],
  ["partitions hand-over --ledger PATH"],
  ["init PATH/new --package 1.0.0"],
])("%s, where the path is no good, names it and exits with 1", async (line) => {
  const file = join(folderWith({ "notes.txt": "Not what was meant" }), "notes.txt");
  for (const path of [file, join(file, "below")]) {
    const { code, stdout, stderr } = await cli(...line.split(" ").map((word) => word.replace("PATH", path)));
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toContain(file);
  }
});

describe("a mistake", () => {
  test("of the file system is told in words", () => {
    const error = Object.assign(new Error("EACCES"), { code: "EACCES", syscall: "open", path: "out/x" });
    expect(userErrorText(error)).toBe("Cannot use out/x: permission denied. Check its owner and mode.");
  });

  test("cannot steer the terminal, or forge a line through a name", () => {
    const error = new InventoryError("a.json", [{ vm: { id: 1, name: "a\nb" }, message: "\x1b[2Jwrong" }]);
    expect(userErrorText(error)).toBe("a.json: 1 problem\n\n  a\\u000ab (VM 1)\n    \\u001b[2Jwrong");
  });

  test.each([new TypeError("bug"), Object.assign(new Error("bug"), { code: "EBADF", syscall: "read" }), undefined])(
    "is not what %s is, so that keeps its stack trace",
    (error) => expect(userErrorText(error)).toBeUndefined(),
  );
});
