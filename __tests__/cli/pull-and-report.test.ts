import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pullCommand } from "../../lib/cli/pull";
import { reportCommand } from "../../lib/cli/report";
import { loadInventory } from "../../lib/inventory";
import { reply, StandIn, V1_TOKEN } from "../support/netbox-stand-in";
import { runCommand } from "../support/run-command";
import { shownState } from "../support/shown-state";

let netbox: StandIn;
let folder: string;
let file: string;

beforeEach(async () => {
  netbox = await new StandIn().start();
  Object.assign(process.env, { NETBOX_URL: netbox.url, NETBOX_TOKEN: V1_TOKEN });
  folder = mkdtempSync(join(tmpdir(), "pull-"));
  file = join(folder, "inventory.json");
});

afterEach(() => rmSync(folder, { recursive: true }));

const pull = (...flags: string[]) => runCommand(pullCommand(), "-o", file, ...flags);
const saved = () => readFileSync(file, "utf8");
const powerShell = (text: string) => Buffer.from(`\uFEFF${text}\r\n`, "utf16le");

describe("pull", () => {
  test("writes what loadInventory reads, and warns that contexts are in it", async () => {
    const { stdout, stderr } = await pull();
    expect(loadInventory(file).vms.map(({ id }) => id)).toEqual([1, 2, 3]);
    expect(stdout).toContain("+ web1.example.org (VM 1), staged\n");
    expect(stderr).toContain("Config contexts can hold secrets, and all their keys were saved: my-context.");
    expect(await pull()).toEqual({
      stdout: "5 VMs in NetBox 4.7.3: 0 added, 0 changed, 0 removed.\n",
      stderr: "",
      code: 0,
    });
  });

  test("ends with what was added, changed and removed, and what that means for the plan", async () => {
    await pull();
    netbox.row("virtual-machines", 1).memory = 2048;
    netbox.row("virtual-disks", 2).size *= 2;
    netbox.row("prefixes", 1).custom_fields.gateway = "192.0.2.1";
    const [web, db] = netbox.rows["virtual-machines"];
    netbox.rows["virtual-machines"] = [web, db, { id: 6, name: "new\x1b[2J", status: { value: "planned" } }];

    const { stdout, stderr } = await pull();
    expect(stdout.split("\n")).toEqual([
      "+ new [2J (VM 6), planned",
      "~ web1.example.org (VM 1): memory",
      "~ db1.example.org (VM 2): disks",
      "- legacy1.example.org (VM 3), was active",
      "- next1.example.org (VM 4), was planned",
      "- old1.example.org (VM 5), was decommissioning",
      "~ prefixes",
      "3 VMs in NetBox 4.7.3: 1 added, 2 changed, 3 removed.",
      "",
    ]);
    expect(stderr).toMatch(/snapshot: legacy1.example.org \(VM 3\)\. A built VM that is missing stops the plan/);
    expect(stderr).toMatch(/snapshot: old1.example.org \(VM 5\)\. That is fine if an apply has destroyed it/);
  });

  test("--json gives the changes to a script", async () => {
    const { stdout } = await pull("--json", "--filter", "id=1");
    const added = [{ id: 1, name: "web1.example.org", status: "staged" }];
    expect(JSON.parse(stdout)).toEqual({ added, changed: [], removed: [], shared: [] });
  });

  test("-o - prints the snapshot, and nothing else, on stdout", async () => {
    await pull();
    expect((await pull("-o", "-")).stdout).toBe(saved());
  });

  test("remembers its selection until told to forget it", async () => {
    await pull("--filter", "id=1", "--filter", "id=2", "--no-context");
    const first = saved();
    expect((await pull()).stdout).toContain("2 VMs in NetBox 4.7.3 (id=1, id=2)");
    expect(saved()).toBe(first);
    await pull("--all-vms", "--context-key", "my-context");
    expect(JSON.parse(saved()).selection).toEqual({ context_keys: ["my-context"] });
    await pull("--all-context");
    expect(JSON.parse(saved()).selection).toBeUndefined();
  });

  test("a failure leaves the old snapshot whole, and nothing beside it", async () => {
    await pull();
    const old = saved();
    netbox.row("virtual-machines", 1).memory = 2048;
    netbox.intercept = ({ list }, response) => list === "prefixes" && reply(response, 500, "");
    await expect(pull("--retries", "0")).rejects.toThrow("HTTP 500");
    expect([saved(), readdirSync(folder)]).toEqual([old, ["inventory.json"]]);
  });

  test.each([
    ["an inventory kept by hand", () => '{ "1": { "name": "web1" } }', "is not a snapshot"],
    ["a merge conflict", (text) => `<<<<<<< HEAD\n${text}`, "line 1"],
    ["a later format", (text) => text.replace('"version": 1', '"version": 2'), "a later release"],
    ["another NetBox's snapshot", (text) => text.replace(netbox.url, "https://netbox.example.org"), "another NetBox"],
  ])("%s is replaced only by force", async (_, edit, message) => {
    await pull();
    const [fresh, edited] = [saved(), edit(saved())];
    writeFileSync(file, edited);
    await expect(pull()).rejects.toThrow(message);
    expect(saved()).toBe(edited);
    await pull("--force");
    expect(saved()).toBe(fresh);
  });

  test("takes the token from a file, and headers", async () => {
    delete process.env.NETBOX_TOKEN;
    writeFileSync(join(folder, "token"), powerShell(V1_TOKEN));
    await pull("--token-file", join(folder, "token"), "--header", "X-Access: a:b");
    expect(netbox.calls[0].headers).toMatchObject({ authorization: `Token ${V1_TOKEN}`, "x-access": "a:b" });
  });

  test("shows progress on a terminal, and clears it", async () => {
    const { isTTY } = process.stderr;
    process.stderr.isTTY = true;
    const { stderr } = await pull("--all-context").finally(() => (process.stderr.isTTY = isTTY));
    expect(stderr.split("\r\x1b[K").slice(-2)).toEqual([expect.stringMatching(/\d+ objects in 8 requests$/), ""]);
  });

  test.each([
    [["--filter", "cluster"], "Write it as in cluster=prod"],
    [["--page-size", "many"], "must be a number"],
    [["--header", "hunter2"], /^A header lacks its colon/],
    [["--all-vms", "--filter", "id=1"], "cannot be used with"],
    [["--no-context", "--context-key", "a"], "cannot be used with"],
    [["-o", tmpdir()], "is not a file"],
  ])("%j is refused", async (flags, message) => {
    await expect(pull(...flags)).rejects.toThrow(message);
  });
});

describe("report", () => {
  const report = (...flags: string[]) => {
    writeFileSync(join(folder, "state.json"), powerShell(JSON.stringify(shownState([{ id: 1 }]))));
    return runCommand(reportCommand(), join(folder, "state.json"), "--snapshot", file, ...flags);
  };

  test("shows what it would write, then writes it to NetBox and the snapshot", async () => {
    await pull();
    const pulled = saved();
    const edit = "web1.example.org (VM 1)\n  status: staged -> active\n";
    expect((await report()).stdout).toBe(`${edit}VMs: 1 to update (pass --write).\n`);
    expect(saved()).toBe(pulled);

    expect((await report("--write")).stdout).toBe(`${edit}VMs: 1 updated.\n`);
    expect(saved()).toBe(pulled.replace('"staged"', '"active"'));
    expect((await pull()).stdout).toContain("0 added, 0 changed, 0 removed");
    expect((await report("--write")).stdout).toBe("NetBox is up to date.\n");
  });

  test("fails where NetBox refuses an edit", async () => {
    await pull();
    netbox.intercept = ({ method }, response) => method === "PATCH" && reply(response, 400, { status: ["No."] });
    const { stdout, code } = await report("--write", "--json");
    expect([JSON.parse(stdout).vms[0].outcome, code]).toEqual(["failed", 1]);
  });

  test("needs a snapshot", async () => {
    await expect(report()).rejects.toThrow(`Cannot read ${file}: there is no such file or folder.`);
  });
});
