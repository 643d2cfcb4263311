import { join } from "node:path";
import { context, nic, vm } from "../support/fleet";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();

function run(fields: object, ...args: string[]) {
  const record = vm(1, { custom_fields: { server_os: "Windows Server 2022" }, ...fields });
  return cli(...args, join(folderWith({ "vms.json": [record] }), "vms.json"), "--no-project");
}

test("show says what vCenter is told, and which guest settings go unused", async () => {
  const fields = context({ guest: { timezone: "Europe/Paris", packages: ["vim"] } });
  const { stdout } = await run(fields, "show", "1");
  expect(stdout).toMatch(/Computer name +vm1\n +Workgroup +WORKGROUP\n.*TF_VAR_windows_admin_password\n/);
  expect(stdout).toMatch(/Time zone +Europe\/Paris \(index 105\)\n +Not for Windows +users, packages\n/);
  expect(JSON.parse((await run(fields, "show", "1", "--json")).stdout).windows.computerName).toBe("vm1");
});

test("check passes Windows, and lists all that customization would lose", async () => {
  expect(await run({}, "check")).toMatchObject({ code: 0, stdout: expect.stringMatching(/vm1 +active +build/) });
  const interfaces = { 10: nic("Ethernet0", undefined, { ip: ["192.0.2.5/24", "192.0.2.6/24"] }) };
  const { code, stdout } = await run({ name: "a-name-that-is-too-long", interfaces }, "check");
  expect(code).toBe(1);
  expect(stdout).toContain("would cut the computer name");
  expect(stdout).toMatch(/Ethernet0[^]*cannot set the alias 192\.0\.2\.6/);
});
