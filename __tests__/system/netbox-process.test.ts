import { mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { attempt } from "../../rig/run";
import { StandIn, V1_TOKEN } from "../support/netbox-stand-in";
import { shownState } from "../support/shown-state";

const PROGRAM = ["--require", require.resolve("tsx/cjs"), join(__dirname, "../../lib/cli/bin.ts")];

let netbox: StandIn;
let cwd: string;

const cli = (args: string[], options = {}) =>
  attempt(process.execPath, [...PROGRAM, ...args], {
    cwd,
    env: { NETBOX_URL: netbox.url, NETBOX_TOKEN: V1_TOKEN },
    ...options,
  });

beforeEach(async () => {
  netbox = await new StandIn().start();
  cwd = await mkdtemp(join(tmpdir(), "netbox-process-"));
  expect(await cli(["pull"])).toMatchObject({ code: 0 });
});

afterEach(() => rm(cwd, { recursive: true, force: true }));

test("a pull that is killed leaves inventory.json whole", async () => {
  const old = await readFile(join(cwd, "inventory.json"), "utf8");
  const killer = new AbortController();
  netbox.row("virtual-machines", 1).memory = 2048;
  netbox.intercept = ({ list }) => list === "prefixes" && (killer.abort(), true);
  await expect(cli(["pull"], { signal: killer.signal })).rejects.toThrow("aborted");
  expect([await readFile(join(cwd, "inventory.json"), "utf8"), await readdir(cwd)]).toEqual([old, ["inventory.json"]]);
});

test("report reads the state from a pipe, and a refusal is one line", async () => {
  const input = JSON.stringify(shownState([{ id: 1 }]));
  expect(await cli(["report", "--write"], { input })).toMatchObject({ code: 0, stderr: "" });
  expect(netbox.row("virtual-machines", 1).status).toEqual({ value: "active" });
  expect(await cli(["report", "--token", "wrong-token"], { input })).toEqual({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/^.*NetBox refused the token.*\n$/),
  });
});
