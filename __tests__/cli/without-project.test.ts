// check, show and graph on a file alone. __tests__/system/cli.test.ts runs them on real apps.
import { join } from "node:path";
import { context, nic, vm } from "../support/fleet";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";

const HASH = `$6$saltsalt$${"h".repeat(86)}`;
const LINK = "https://netbox.example.org/virtualization/virtual-machines/2/";
const folderWith = scratchFolders();

function run(records: object[] | string, ...args: string[]) {
  return cli(...args, join(folderWith({ "vms.json": records }), "vms.json"), "--no-project");
}

describe("check", () => {
  test("lists every VM with what is done about it, and says that it used the defaults", async () => {
    const statuses = ["active", "offline", "planned", "decommissioning"];
    const records = statuses.map((status, index) => vm(index + 1, { status }));
    const { code, stdout, stderr } = await run(records, "check");

    expect(code).toBe(0);
    expect(stdout.split("\n")).toEqual([
      "ID  NAME  STATUS           ACTION   OS         CPUS  MEM MiB  DISKS GiB  CLUSTER        ADDRESS",
      "1   vm1   active           build    freebsd14  2     2048     10         testcluster12  -",
      "2   vm2   offline          hold     freebsd14  2     2048     10         testcluster12  -",
      "3   vm3   planned          skip     -          -     -        -          -              -",
      "4   vm4   decommissioning  destroy  -          -     -        -          -              -",
      "",
    ]);
    expect(stderr).toContain("using the default conventions");
    expect(stderr).toContain("4 VMs: 1 to build, 1 left alone, 1 skipped, 1 to destroy. No problems.");
  });

  test("gives the table and all the problems at once, with their links", async () => {
    const broken = [vm(2, { vcpus: 0, url: LINK }), vm(3, context({ guest: { pakages: [] } }))];
    const { code, stdout } = await run([vm(1), ...broken], "check");

    expect(code).toBe(1);
    expect(stdout).toMatch(/^1 +vm1 +active +build/m);
    expect(stdout).toMatch(new RegExp(`^2 +vm2 +active +invalid .* ${LINK}$`, "m"));
    expect(stdout).toContain(`vms.json: 2 problems\n\n  vm2 (VM 2)  ${LINK}\n    vcpus`);
    expect(stdout).toMatch(/vm3 \(VM 3\)\n.*pakages/);
  });

  test("--json stays JSON when the file cannot be parsed", async () => {
    const { code, stdout } = await run("{\n  oops", "check", "--json");
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      vms: [],
      problems: [{ source: expect.stringMatching(/vms\.json$/), message: expect.stringContaining("line 2") }],
    });
  });

  test("colours its table only on a terminal", async () => {
    const terminal = jest.replaceProperty(process, "env", { ...process.env, FORCE_COLOR: "1" });
    const before = { isTTY: process.stdout.isTTY, hasColors: process.stdout.hasColors };
    try {
      Object.assign(process.stdout, { isTTY: true, hasColors: () => true });
      expect((await run([vm(1)], "check")).stdout).toMatch(/^.\[1mID/);
      Object.assign(process.stdout, { isTTY: false });
      expect((await run([vm(1)], "check")).stdout).toMatch(/^ID/);
    } finally {
      Object.assign(process.stdout, before);
      terminal.restore();
    }
  });
});

describe("show", () => {
  test("gives the hardware, the addresses and the parts", async () => {
    const interfaces = { 10: nic("vmx0", "front", { ip: "192.0.2.5/24", gateway: "192.0.2.1" }) };
    const { stdout } = await run([vm(1, { interfaces })], "show", "vm1");
    expect(stdout).toMatch(/^vm1 \(VM 1\)\n/);
    expect(stdout).toMatch(/Memory +2048 MiB\n +Disk 1 +10 GiB\n +NIC 1 +vmx0, 00:50:56:\S+, on front, switch my-/);
    expect(stdout).toContain("192.0.2.5/24, gateway 192.0.2.1\n");
    expect(stdout).toContain("--- cloud-config.yaml (text/cloud-config) ---\n#cloud-config\n");
  });

  test("--part gives one part alone, or the names of those that there are", async () => {
    const metadata = await run([vm(1)], "show", "1", "--part", "metadata");
    expect(JSON.parse(metadata.stdout)["instance-id"]).toBe("netbox-vm-1");
    expect((await run([vm(1)], "show", "1", "--part", "x")).stderr).toContain("Choose from metadata, cloud-config");
  });

  test("a file in the VM's place is a wrong command line", async () => {
    const stderr = expect.stringContaining("Name the VM first");
    expect(await cli("show", "vms.json", "1")).toMatchObject({ code: 2, stderr });
  });

  test("a host name without its domain is not taken, but completed", async () => {
    const { code, stderr } = await run([vm(1, { name: "web1.example.org" })], "show", "web1");
    expect([code, stderr]).toEqual([1, expect.stringContaining('Did you mean "web1.example.org"?')]);
  });

  test("an id wins over a name made of digits", async () => {
    const { stdout } = await run([vm(1, { name: "2" }), vm(2)], "show", "2", "--json");
    expect(JSON.parse(stdout).name).toBe("vm2");
  });

  test.each([
    ["2", "vm2 (VM 2) is planned, so it is not built."],
    ["vm3", "vcpus"],
    ["databse", 'Did you mean "database"?'],
    ["twin", '"twin" could be twin (VM 4) or twin (VM 5). Give the id.'],
  ])("%s is refused with the reason", async (wanted, reason) => {
    const twins = [4, 5].map((id) => vm(id, { name: "twin", ...context({ vmware_folder: `folder${id}` }) }));
    const records = [vm(1, { name: "database" }), vm(2, { status: "planned" }), vm(3, { vcpus: 0 }), ...twins];
    const result = await run(records, "show", wanted);
    expect(result).toEqual({ code: 1, stdout: "", stderr: expect.stringContaining(reason) });
  });
});

describe("graph", () => {
  test("draws the valid VMs, and warns of the rest", async () => {
    const { code, stdout, stderr } = await run([vm(1), vm(2, { vcpus: 0 })], "graph", "--markdown");
    expect(code).toBe(0);
    expect(stdout).toMatch(/^```mermaid\nflowchart LR\n.*"vm1".*\n```\n$/s);
    expect(stdout).not.toContain("vm2");
    expect(stderr).toContain("Warning: there are problems");
  });

  test("fails where problems leave nothing to draw", async () => {
    expect(await run([vm(1, { vcpus: 0 })], "graph")).toMatchObject({ code: 1, stdout: "" });
  });
});

describe.each(["check", "check --json", "show 1", "show 1 --json", "show 1 --part cloud-config.yaml", "graph"])(
  "%s",
  (line) => {
    test("prints no secret", async () => {
      const guest = { users: [{ name: "ops", passwordHash: HASH }] };
      const fields = {
        ...context({ guest, api_key: "SECRET" }),
        custom_fields: { server_os: "freebsd14", x: "SECRET" },
      };
      const { code, stdout, stderr } = await run(
        [vm(1, fields), vm(2, { ...fields, status: "planned" })],
        ...line.split(" "),
      );
      expect(code).toBe(0);
      expect(stdout + stderr).not.toMatch(/SECRET|hhhh/);
      expect(stdout.includes("<password hash>")).toBe(line.startsWith("show"));
    });

    test("prints no control character", async () => {
      const awkward = "\x1b[2J\x9b\r\u202e";
      const records = [
        vm(1, { name: "vm1\u202e", interfaces: { 10: nic(`a${awkward}b`, "net\u202e") } }),
        vm(2, { name: `a${awkward}b` }),
        vm(3, { status: `a${awkward}b` }),
      ];
      const { stdout, stderr } = await run(records, ...line.split(" "));
      expect(stdout).toContain("vm1");
      expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    });
  },
);
