// Both promises: a released program still runs, and its state plans no change to a VM.
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { reviewPlan } from "../../lib";
import { run } from "../../rig/run";
import { nic, vm } from "../support/fleet";
import { Lab } from "../support/lab";
import { CHECKOUT, readJson } from "../support/package-site";
import { describeWithProviders } from "../support/providers";
import { isInClone, LIBRARY, unpackRelease } from "../support/release";
import { scratchFolders } from "../support/scratch-folder";

const RELEASES = join(__dirname, "../fixtures/releases");
const LOOP = join(CHECKOUT, "bench/baselines/loop-baseline");
const PROGRAMS = ["main.ts", "examples/own-stack.ts"];
const folderWith = scratchFolders();

/** The release's app and examples, beside the library as it was released. */
async function projectOf(commit: string) {
  const compilerOptions = readJson(CHECKOUT, "tsconfig.json").compilerOptions;
  const project = folderWith({ "tsconfig.json": { compilerOptions, files: PROGRAMS } });
  await unpackRelease(commit, project);
  cpSync(join(RELEASES, commit), project, { recursive: true });
  return project;
}

function upgrade(project: string) {
  for (const name of LIBRARY) {
    rmSync(join(project, name), { recursive: true });
    cpSync(join(CHECKOUT, name), join(project, name), { recursive: true });
  }
}

/** Gives the names of the stacks, each after those that it needs. */
async function synthesize(project: string, program = "main.ts") {
  await run("npx", ["tsx", program], { cwd: project });
  return Object.keys(readJson(project, "cdktf.out", "manifest.json").stacks).sort();
}

describe.each(readdirSync(RELEASES))("after an upgrade from %s", (commit) => {
  (isInClone(commit) ? describe : describe.skip)("its users'", () => {
    test("programs compile and run", async () => {
      const project = await projectOf(commit);
      upgrade(project);
      await run("npx", ["tsc"], { cwd: project });
      expect(await synthesize(project)).toEqual(expect.arrayContaining(["fleet", "split-lab", "split-shop"]));
      expect(await synthesize(project, "examples/own-stack.ts")).toEqual(["shop"]);
    });

    describeWithProviders("state", () => {
      const lab = Lab.per("test");
      const tofu = (project: string, stack: string, ...args: string[]) =>
        run(lab.workspace.binary, args, { cwd: join(project, "cdktf.out/stacks", stack), env: lab.workspace.env });

      async function makeEarlierVms(project: string) {
        await lab.vcenter.createVm({
          name: "by-hand",
          cpus: 2,
          memoryMib: 2048,
          disks: [{ sizeGib: 10 }, { sizeGib: 50 }],
          nics: [{ network: "my-vmware-network" }],
        });
        const looped = vm(4, {
          name: "looped",
          provided_cluster_name: "testcluster12",
          custom_fields: { server_os: "freebsd14", service_id: null },
          config_context: { "my-context": { vmware_datastore: "my-datastore" } },
          interfaces: { 40: nic("vmx0", undefined, { ip: "192.0.2.14/24" }) },
        });
        for (const name of readdirSync(LOOP)) await lab.workspace.write(name, readFileSync(join(LOOP, name)));
        await lab.workspace.write("inventory.json", JSON.stringify({ 4: looped }));
        await lab.applyAgain();
        cpSync(join(lab.workspace.folder, "terraform.tfstate"), join(project, "terraform.fleet.tfstate"));
      }

      async function applyAll(project: string) {
        for (const stack of await synthesize(project)) {
          await tofu(project, stack, "init");
          await tofu(project, stack, "apply", "-auto-approve");
        }
      }

      test("plans no change to a VM, and shows no stale guest", async () => {
        const project = await projectOf(commit);
        await makeEarlierVms(project);
        await applyAll(project);
        const running = await lab.vcenter.vms();
        expect(running).toHaveLength(6);

        upgrade(project);
        let unchanged = 0;
        for (const stack of await synthesize(project)) {
          await tofu(project, stack, "init");
          await tofu(project, stack, "plan", "-out=upgrade");
          const plan = JSON.parse(await tofu(project, stack, "show", "-json", "upgrade"));
          const inVcenter = (plan.resource_changes ?? []).filter(({ type }: any) => type.startsWith("vsphere_"));
          expect(inVcenter.filter(({ change }: any) => change.actions[0] !== "no-op")).toEqual([]);
          const review = reviewPlan(plan);
          expect(review).toMatchObject({ errored: false, vms: [], stale: [] });
          unchanged += review.unchanged;

          await tofu(project, stack, "apply", "upgrade");
          await tofu(project, stack, "plan", "-detailed-exitcode");
        }
        expect(unchanged).toBe(running.length);
        expect(await lab.vcenter.vms()).toEqual(running);
      });
    });
  });
});
