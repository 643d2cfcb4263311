import { join } from "node:path";
import { buildCommand } from "../../lib/cli/image/build";
import { listCommand } from "../../lib/cli/image/list";
import { buildImage } from "../../lib/image/build";
import { scratchWith } from "../support/image-scratch";
import { runCommand } from "../support/run-command";

jest.mock("../../lib/image/build", () => ({ buildImage: jest.fn(async () => ({ ova: "/images/web.ova" })) }));

test("image list shows each OS, and how it is verified", async () => {
  const { stdout } = await runCommand(listCommand());
  for (const row of ["freebsd-14.5-zfs", "freebsd-15.1-ufs", "ubuntu-24.04", "rocky-10"]) {
    expect(stdout).toMatch(new RegExp(`^${row} +signature.* https://`, "m"));
  }
  expect(stdout).toMatch(/^debian-13 +checksum /m);
  expect(JSON.parse((await runCommand(listCommand(), "--json")).stdout)).toHaveLength(stdout.split("\n").length - 2);
});

test("flags add to a recipe's lists and replace its other fields", async () => {
  const recipe = "source: rocky-9\nname: old\ndiskGiB: 12\npackages: [vim]\nsignature: { fingerprints: [AB] }\n";
  const file = join(scratchWith({ "r.yaml": recipe }), "r.yaml");
  const flags = "--name web --package git --package tmux --script s.sh --keys k --timeout 90 --out o".split(" ");
  const { stdout } = await runCommand(buildCommand(), "rocky-10", "--recipe", file, ...flags);

  expect(stdout).toBe("/images/web.ova\n");
  expect(buildImage).toHaveBeenLastCalledWith(
    {
      source: "rocky-10",
      name: "web",
      diskGiB: 12,
      packages: ["vim", "git", "tmux"],
      scripts: [{ file: "s.sh" }],
      signature: { fingerprints: ["AB"], keys: "k" },
    },
    expect.objectContaining({ timeoutMinutes: 90, outputFolder: "o" }),
  );
});

test.each([
  [[], "name a source"],
  [["debian-13", "--disk", "20G"], "without its unit"],
  [["debian-13", "--firmware", "uefi"], "bios, efi"],
])("image build %j is a usage error", async (args, message) => {
  await expect(runCommand(buildCommand(), ...args)).rejects.toThrow(message);
});

test.each([
  ["", [], undefined],
  ["", ["--no-patch-base"], false],
  ["patchBase: false", [], false],
])("with %j in the recipe and the flags %j, patchBase is %s", async (line, flags, expected) => {
  const file = join(scratchWith({ "r.yaml": `source: freebsd-14.5-zfs\n${line}\n` }), "r.yaml");
  await runCommand(buildCommand(), "--recipe", file, ...flags);
  expect(jest.mocked(buildImage).mock.lastCall![0].patchBase).toBe(expected);
});
