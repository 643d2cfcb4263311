import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Stack } from "../../lib/tofu/stack";
import { Interrupted, Tofu } from "../../lib/tofu/tofu";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();
const MANIFEST = {
  stacks: { fleet: { workingDirectory: ".", synthesizedStackPath: "cdk.tf.json", dependencies: [] } },
};
const QUIET = { args: [], onEvent: () => undefined };

/** A stack whose OpenTofu is this script. */
function scripted(script: string) {
  const folder = folderWith({ tofu: `#!/bin/sh\n${script}\n`, "manifest.json": MANIFEST, ".terraform/x": "" });
  chmodSync(join(folder, "tofu"), 0o755);
  const tofu = new Tofu(join(folder, "tofu"));
  return { folder, tofu, stack: Stack.allIn(folder, tofu)[0]! };
}

test.each(["1.10.0", "1.12.6-dev", "2.0.0"])("OpenTofu %s will do", async (version) => {
  await expect(scripted(`echo OpenTofu v${version}`).tofu.checkVersion()).resolves.toBeUndefined();
});

test.each([
  ["OpenTofu v1.9.4", /1\.10 or newer is needed, and .* is 1\.9\.4\. https:.*install/],
  ["Terraform v1.11.4", /is another program\. https:.*install/],
])("%s is refused, with the way to get a better one", async (banner, message) => {
  await expect(scripted(`echo ${banner}`).tofu.checkVersion()).rejects.toThrow(message);
});

test("a missing OpenTofu is named, with the way to get it", async () => {
  await expect(new Tofu(join(folderWith(), "none")).checkVersion()).rejects.toThrow(/none was not found\. https:/);
});

test("nothing starts after an interruption", async () => {
  const { tofu } = scripted("");
  tofu.interrupt();
  await expect(tofu.run(["apply"])).rejects.toBeInstanceOf(Interrupted);
});

test("a stack is initialized again when OpenTofu asks for it, and only once", async () => {
  const { folder, stack } = scripted(`echo "$1" >> calls; [ "$1" = init ] || { echo 'run "tofu init"' >&2; exit 1; }`);
  await expect(stack.state()).rejects.toThrow("OpenTofu's state failed");
  expect(readFileSync(join(folder, "calls"), "utf8")).toBe("state\ninit\nstate\n");
});

test("a crash is no plan with changes, though both exit with 2", async () => {
  const { errors, hasChanges } = await scripted("echo 'panic: oops' >&2; exit 2").stack.plan("plan", QUIET);
  expect({ errors, hasChanges }).toMatchObject({ errors: [{ detail: "panic: oops" }], hasChanges: false });
});

test("a state that OpenTofu could only print goes into a private file, and into no message", async () => {
  const { folder, stack } = scripted(`echo '{"type": "log", "state": "the state"}'; exit 1`);
  const cwd = jest.spyOn(process, "cwd").mockReturnValue(folder);
  const { errors } = await stack.apply("plan", QUIET).finally(() => cwd.mockRestore());
  const file = join(folder, "fleet.errored.tfstate");
  expect([readFileSync(file, "utf8"), statSync(file).mode & 0o777]).toEqual(["the state", 0o600]);
  expect(errors.map(({ detail }) => detail)).toEqual([`Before any other apply, run "tofu state push ${file}".`]);
});
