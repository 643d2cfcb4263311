// The package as its users get it. Installs are slow, so the suites go in order and share one project's node_modules.
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync } from "node:fs";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import * as library from "../../lib";
import { CHECKOUT, copyCheckout, editPackageJson, readJson, runIn } from "../support/package-site";

const NAME = "cdktf-netbox-vsphere";
const CDKTF_CLI = join(CHECKOUT, "node_modules", ".bin", "cdktf");

const scratch = mkdtempSync(join(tmpdir(), "package-"));
const [repository, launcher, site] = [join(scratch, "repository"), join(scratch, "launcher"), join(scratch, "site")];
const installed = join(site, "node_modules", NAME);
let packed: string[];
/** What the new project synthesized first. Every other way must give the same. */
let firstStack: any;

beforeAll(async () => {
  await copyCheckout(repository);
  const printed = await runIn(repository, "npm", "pack", "--json", "--foreground-scripts=false");
  const [{ filename, files }] = JSON.parse(printed);
  packed = files.map(({ path }: any) => path).sort();

  mkdirSync(launcher);
  writeFileSync(join(launcher, "package.json"), "{}");
  await runIn(launcher, "npm", "install", join(repository, filename));
  await runIn(launcher, "npx", "netbox-vsphere", "init", site);
  await runIn(site, "npm", "install");
  await runIn(site, "npm", "run", "synth");
  firstStack = takeStack(site);
  await runIn(site, "npm", "test");
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Removes the output, so that no later test can pass on it. */
function takeStack(project: string) {
  const stack = readJson(project, "cdktf.out", "stacks", "fleet", "cdk.tf.json");
  rmSync(join(project, "cdktf.out"), { recursive: true });
  delete stack["//"];
  return stack;
}

/** A new project with an edited main.ts, which uses the packages that the site has installed. */
async function editedProject(name: string, edit: (main: string) => string) {
  const project = join(scratch, name);
  await runIn(launcher, "npx", "netbox-vsphere", "init", project);
  symlinkSync(join(site, "node_modules"), join(project, "node_modules"));
  writeFileSync(join(project, "main.ts"), edit(readFileSync(join(project, "main.ts"), "utf8")));
  return project;
}

function installedFiles() {
  return readdirSync(installed, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(installed.length + 1))
    .filter((path) => !path.startsWith("node_modules/"))
    .sort();
}

describe("the tarball", () => {
  test("holds the library, its types and its manual, and no tests or sources", () => {
    expect(packed).toEqual(
      expect.arrayContaining(["dist/lib/index.js", "dist/lib/index.d.ts", "docs/reference/cdktn.md"]),
    );
    expect(
      packed.filter((path) => /__tests__|\.test\.|\.snap$|(^|dist\/)(rig|bench)\/|(?<!\.d)\.ts$/.test(path)),
    ).toEqual([]);
  });

  test("is what init copies into a project, from an installed library and from a checkout", async () => {
    await runIn(repository, "npm", "run", "cli", "--", "init", join(scratch, "from-checkout"));
    const copies = [site, join(scratch, "from-checkout")].map((project) =>
      readFileSync(join(project, "vendor", readdirSync(join(project, "vendor"))[0]!)),
    );
    expect(copies[0]!.equals(copies[1]!)).toBe(true);
  });

  test("has the public API of the committed report (after a change on purpose: npm run api)", async () => {
    const report = (folder: string) => readFileSync(join(repository, folder, `${NAME}.api.md`), "utf8");
    const committed = report("api");
    await runIn(repository, "npx", "api-extractor", "run", "--local");
    expect(report("temp")).toBe(committed);
  });
});

describe("a new project", () => {
  test("synthesizes the example's VMs with no cdktf-cli", () => {
    expect(Object.keys(firstStack.resource.vsphere_virtual_machine)).toEqual(["vm-101", "vm-102", "vm-103"]);
    expect(existsSync(join(site, "node_modules", "cdktf-cli"))).toBe(false);
  });

  test("is checked through its own app", async () => {
    const { ok, vms } = JSON.parse(await runIn(site, "npm", "run", "--silent", "check", "--", "--json"));
    expect(ok).toBe(true);
    expect(vms[0]).toMatchObject({ stack: "fleet", address: "vsphere_virtual_machine.vm-101" });
  });

  test("has a snapshot test that leaves cdktf.out alone, and fails when a VM changes", async () => {
    const inventory = readJson(site, "inventory.json");
    writeFileSync(join(scratch, "edited.json"), JSON.stringify({ ...inventory, 101: { ...inventory[101], vcpus: 6 } }));
    const edited = `INVENTORY=${join(scratch, "edited.json")}`;
    await expect(runIn(site, "env", edited, "npx", "jest", "--no-color")).rejects.toThrow(/\+ +"num_cpus": 6/);
    expect(existsSync(join(site, "cdktf.out"))).toBe(false);
  });

  test("synthesizes nothing while a prop is misspelt", async () => {
    const project = await editedProject("misspelt", (main) => main.replace("datacenter:", "fromloop: {}, $&"));
    const stale = join(project, "cdktf.out/stacks/fleet/cdk.tf.json");
    mkdirSync(dirname(stale), { recursive: true });
    writeFileSync(stale, "{}");
    await expect(runIn(project, "npm", "run", "synth")).rejects.toThrow("Did you mean to write 'fromLoop'?");
    expect(existsSync(stale)).toBe(false);
  });

  test("keeps its snapshot test when the fleet is partitioned", async () => {
    const project = await editedProject("partitioned", (main) =>
      main.replaceAll("FleetStack", "PartitionedFleet").replace("datacenter:", 'partitionBy: "cluster", $&'),
    );
    await runIn(project, "npx", "netbox-vsphere", "partitions", "init");
    await runIn(project, "npm", "test", "--", "--updateSnapshot");
    const snapshots = readFileSync(join(project, "__snapshots__", "main.test.ts.snap"), "utf8");
    expect(snapshots.match(/(?<=reviewed: )\S+/g)).toEqual(["fleet", "fleet-testcluster12"]);
  });
});

describe.each([
  ["npm pack", "file:", undefined],
  ["a git URL", "git+file:", `git+${pathToFileURL(repository)}`],
])("installed from %s", (_, protocol, url) => {
  beforeAll(async () => {
    if (url) await runIn(site, "npm", "install", `${NAME}@${url}`);
  });

  test("it has the files that npm packs", () => {
    const { resolved } = readJson(site, "node_modules", ".package-lock.json").packages[`node_modules/${NAME}`];
    expect(new URL(resolved).protocol).toBe(protocol);
    expect(installedFiles()).toEqual(packed);
  });

  test.concurrent.each(["commonjs", "module"])("init, cdktf synth and the snapshot test run as %s", async (type) => {
    const project = join(site, `${url ? "git" : "pack"}-${type}`);
    await runIn(site, "npx", "netbox-vsphere", "init", project);
    editPackageJson(project, () => ({ type }));
    cpSync(join(site, "__snapshots__"), join(project, "__snapshots__"), { recursive: true });

    await runIn(project, CDKTF_CLI, "synth");
    expect(takeStack(project)).toEqual(firstStack);
    const { snapshot } = JSON.parse(await runIn(project, "npx", "jest", "--ci", "--json"));
    expect(snapshot.matched).toBe(1);
    rmSync(project, { recursive: true });
  });

  test("its declarations compile, and Node gives every name to require and to import", async () => {
    const folder = mkdtempSync(join(site, "consumer-"));
    const sources = ["consumer.cts", "consumer.mts"].map((name) => join(folder, name));
    for (const source of sources) copyFileSync(join(__dirname, "..", "fixtures", "consumer", "consumer.ts"), source);
    await runIn(site, "npx", "tsc", "--strict", "--module", "node16", "--types", "node", ...sources);

    for (const source of sources) {
      const { refused, names } = JSON.parse(await runIn(site, "node", source.replace(/ts$/, "js")));
      expect(refused).toBe(true);
      expect(names).toEqual(expect.arrayContaining(Object.keys(library)));
    }
    rmSync(folder, { recursive: true });
  });
});

test("under the cdktn alias, set up as the manual says, the project gives the same stack", async () => {
  const manual = readFileSync(join(CHECKOUT, "docs", "reference", "cdktn.md"), "utf8");
  const edit = JSON.parse(/```json\n(.*?)```/s.exec(manual)![1]!);
  editPackageJson(site, ({ dependencies, overrides }) => ({
    dependencies: { ...dependencies, ...edit.dependencies },
    overrides: { ...overrides, ...edit.overrides },
  }));
  await runIn(site, "npm", "install");

  const copies = JSON.parse(await runIn(site, "npm", "query", "#cdktf"));
  expect(copies.map(({ path }: any) => readJson(path, "package.json").name)).toEqual(["cdktn"]);
  await runIn(site, "npm", "run", "synth");
  expect(takeStack(site)).toEqual(firstStack);
  await runIn(site, "npm", "test", "--", "--ci");
});
