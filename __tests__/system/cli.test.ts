// check, show and graph as processes, on apps that they really run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { attempt, run } from "../../rig/run";
import { BASE_PROPS, context, vm } from "../support/fleet";
import { scratchFolders } from "../support/scratch-folder";

const CHECKOUT = join(__dirname, "..", "..");
const TSX = ["--require", join(CHECKOUT, "node_modules", "tsx", "dist", "cjs", "index.cjs")];
const BIN = [...TSX, join(CHECKOUT, "lib", "cli", "bin.ts")];
const CONTEXT = { site: "berlin" };
const folderWith = scratchFolders();

interface App {
  records?: object[];
  /** These four are code. */
  file?: string;
  options?: string;
  props?: string;
  after?: string;
  construct?: string;
  files?: Record<string, string | object>;
}

function project({ records = [vm(1)], file = 'process.env.INVENTORY ?? "inventory.json"', ...app }: App = {}) {
  const folder = folderWith({
    "cdktf.json": { app: "node --require tsx/cjs main.ts", context: CONTEXT },
    "inventory.json": records,
    "main.ts": `
      import { Annotations, App } from "cdktf";
      import * as library from ${JSON.stringify(join(CHECKOUT, "lib"))};
      const app = new App();
      const inventory = library.loadInventory(${file}, { ${app.options ?? ""} });
      const props = { ...${JSON.stringify(BASE_PROPS)}, inventory, ${app.props ?? ""} };
      const stack = new library.${app.construct ?? "FleetStack"}(app, "fleet", props);
      console.log("the app's own words");
      ${app.after ?? ""}
      app.synth();`,
    ...app.files,
  });
  symlinkSync(join(CHECKOUT, "node_modules"), join(folder, "node_modules"));
  return folder;
}

const cli = (cwd: string, ...args: string[]) => attempt("node", [...BIN, ...args], { cwd });
const synthesize = (cwd: string) =>
  attempt("node", [...TSX, "main.ts"], { cwd, env: { CDKTF_CONTEXT_JSON: JSON.stringify(CONTEXT) } });

async function check(cwd: string, ...args: string[]) {
  const { code, stdout, stderr } = await cli(cwd, "check", "--json", ...args);
  const result = JSON.parse(stdout);
  return { ...result, code, stderr, actions: result.vms.map(({ action }: any) => action) };
}

test("the commands agree with synthesis under the app's own conventions, props and context", async () => {
  const folder = project({
    records: [vm(1, context({ api_key: "SECRET" })), vm(2), vm(3), vm(4)],
    options: "conventions: { name: (vm) => `${app.node.getContext('site')}-${vm.name}` }, select: (vm) => vm.id < 4",
    props: `perVm: () => ({ placement: { cluster: "other" }, guest: { packages: ["rsync"] } }), adopt: [2], forget: [3]`,
    files: { "below/.keep": "" },
  });
  const checked = await check(join(folder, "below"));
  const shown = await cli(folder, "show", "berlin-vm1", "--json");
  const graph = await cli(CHECKOUT, "graph", "--project", folder);
  expect(existsSync(join(folder, "cdktf.out"))).toBe(false);
  await synthesize(folder);
  const { resource, data } = JSON.parse(readFileSync(join(folder, "cdktf.out/stacks/fleet/cdk.tf.json"), "utf8"));

  expect(checked).toMatchObject({ code: 0, actions: ["build", "adopt", "forget"] });
  expect(checked.stderr).toContain(`Using the project in ${folder}.`);
  expect(checked.vms[0]).toMatchObject({
    vsphereName: resource.vsphere_virtual_machine["vm-1"].name,
    cluster: "other",
  });
  const [{ part }] = Object.values<any>(data.cloudinit_config);
  const contents = part.map(({ content }: any) => content.replace(/([$%])\1\{/g, "$1{"));
  expect(JSON.parse(shown.stdout).cloudInit.parts.map(({ content }: any) => content)).toEqual(contents);
  expect(shown.stdout).toContain("rsync");
  expect(shown.stdout).not.toContain("SECRET");
  expect(graph.stdout).toContain('["Cluster other"]');
  // An adopted VM keeps its own MAC.
  expect([shown.stdout, (await cli(folder, "show", "2")).stdout].map((text) => text.includes("00:50:56"))).toEqual([
    true,
    false,
  ]);
});

test("an app that fails at once on an invalid VM still gets a table of the others", async () => {
  const records = [vm(1), vm(2, { vcpus: 0 }), vm(3, { custom_fields: { server_os: "debian12" } })];
  const { code, actions, problems } = await check(project({ records }));
  expect({ code, actions }).toEqual({ code: 1, actions: ["build", "invalid", "build"] });
  // The app ends before its fleet, which alone knows of templates.
  expect(problems).toMatchObject([{ vm: { id: 2 } }]);
});

test("it fails as synthesis does where the fleet would overlook the problem", async () => {
  const folder = project({ records: [vm(1), vm(2, { vcpus: 0 })], props: "forget: [2]" });
  expect((await synthesize(folder)).code).toBe(1);
  expect(await check(folder)).toMatchObject({ code: 1, problems: [{ vm: { id: 2 } }] });
});

test("a VM that synthesis skips fails only --strict, and is told once", async () => {
  const folder = project({ records: [vm(1), vm(2, { vcpus: 0 })], options: 'onInvalid: "skip"' });
  expect(await check(folder)).toMatchObject({ code: 0, ok: true, problems: [{ vm: { id: 2 } }], warnings: [] });
  expect(await check(folder, "--strict")).toMatchObject({ code: 1, ok: false });
});

test("the warnings and errors that cdktf synth would print are given", async () => {
  const after = 'Annotations.of(stack).addWarning("careful"); Annotations.of(stack).addError("forbidden");';
  expect(await check(project({ after }))).toMatchObject({
    code: 1,
    warnings: ["careful"],
    problems: [{ source: "fleet", message: "forbidden" }],
  });
});

test("a partitioned fleet's VMs have their stacks, and its ledger is not written", async () => {
  const records = [vm(1, { cluster_name: "a" }), vm(2, { cluster_name: "b" })];
  const folder = project({ records, construct: "PartitionedFleet", props: 'partitionBy: "cluster"' });
  await cli(folder, "partitions", "init");
  const before = readFileSync(join(folder, "partitions.json"), "utf8");
  expect((await cli(folder, "check")).stdout).toMatch(/STACK\n1 .* fleet-a\n2 .* fleet-b\n$/);
  expect(readFileSync(join(folder, "partitions.json"), "utf8")).toBe(before);
});

describe("a file on the command line", () => {
  const files = { "below/other.json": [vm(7)], "broken.json": "{\n  oops" };

  test("takes the place of the app's own", async () => {
    expect((await check(join(project({ files }), "below"), "other.json")).vms).toMatchObject([{ id: 7 }]);
  });

  test("has its syntax errors reported under the name that was typed", async () => {
    const { code, problems } = await check(project({ files }), "broken.json");
    expect(code).toBe(1);
    expect(problems).toEqual([{ source: "broken.json", message: expect.stringContaining("line 2") }]);
  });

  test("is not passed for checked where the app reads another", async () => {
    const folder = project({ files, file: '"inventory.json"' });
    expect(await cli(folder, "check", "below/other.json")).toEqual({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/read inventory\.json, not below\/other\.json.*process\.env\.INVENTORY/s),
    });
    expect((await check(folder, "./inventory.json")).code).toBe(0);
  });
});

test.each<[string, App, RegExp]>([
  ["a wrong option", { options: "selct: {}" }, /^options: "selct" is unknown\. Did you mean "select"\?\n$/],
  ["a crash", { after: "stack.nothing.here;" }, /TypeError: Cannot read.*main\.ts:\d+/s],
  ["a missing module", { after: 'require("not-installed");' }, /Has `npm install` been run/],
  ["no fleet", { files: { "main.ts": "" } }, /made no fleet/],
  ["no app", { files: { "cdktf.json": {} } }, /cdktf\.json needs an "app" command/],
])("%s in the project is told with no stack frame but the user's own", async (_, app, message) => {
  const { code, stdout, stderr } = await cli(project(app), "check");
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at (?!.*main\.ts)/m);
});

test("outside a project, a file is read with the defaults, and no file is a mistake", async () => {
  const folder = folderWith({ "vms.json": [vm(1)] });
  const stderr = expect.stringContaining("No cdktf.json here or above: using the default conventions");
  expect(await check(folder, "vms.json")).toMatchObject({ code: 0, actions: ["build"], stderr });
  expect(await cli(folder, "check")).toMatchObject({ code: 1, stderr: expect.stringContaining("init DIR") });
});

test("a reader that leaves early causes no error, and does not change the exit code", async () => {
  const records = Array.from({ length: 2000 }, (_, index) => vm(index + 1, { vcpus: 0 }));
  const script = '{ node "$@" check vms.json --all 2>errors; echo $? >code; } | head -n 1; cat code errors';
  const printed = await run("sh", ["-c", script, "sh", ...BIN], { cwd: folderWith({ "vms.json": records }) });
  expect(printed).toMatch(/^ID .*\n1\nNo cdktf.json.*\n2000 VMs.*\n$/);
});

test("an interrupted command exits with 130, and leaves none of the app's output behind", async () => {
  const wait = 'fs.writeFileSync("started", ""); setTimeout(() => {}, 600000)';
  const [cwd, TMPDIR] = [folderWith({ "cdktf.json": { app: `exec node --eval '${wait}'` } }), folderWith()];
  const child = spawn("node", [...BIN, "check"], { cwd, env: { ...process.env, TMPDIR }, stdio: "ignore" });
  const scratch = () => readdirSync(TMPDIR).filter((name) => name.startsWith("netbox-vsphere-"));
  while (!existsSync(join(cwd, "started")) && child.exitCode === null) await setTimeout(50);
  expect(scratch()).toHaveLength(1);

  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect(scratch()).toEqual([]);
});

test("synth writes the stacks, or shows the problems as check does and no stack trace", async () => {
  const valid = project();
  expect(await cli(valid, "synth")).toMatchObject({ code: 0, stderr: expect.stringContaining("are in cdktf.out.") });
  expect(existsSync(join(valid, "cdktf.out/stacks/fleet/cdk.tf.json"))).toBe(true);

  const records = Array.from({ length: 30 }, (_, at) => vm(at + 1, { vcpus: null, config_context: {} }));
  const invalid = project({ records, options: 'onInvalid: "defer"' });
  const synthesized = await cli(invalid, "synth");
  expect(synthesized).toEqual(await cli(invalid, "check"));
  expect(synthesized).toMatchObject({ code: 1, stdout: expect.stringMatching(/30 VMs: [^]*no datastore/) });
  expect(synthesized.stderr).toBe("30 VMs: 30 invalid. 60 problems.\n");
});
