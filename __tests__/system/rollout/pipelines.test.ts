// The examples' own shell steps, against real NetBox, OpenTofu and git. The tests run in order.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseEnv } from "node:util";
import { parse } from "yaml";
import { startNetbox, type Netbox } from "../../../rig/netbox";
import { fillNetbox, prepareNetbox } from "../../support/netbox-sample-site";
import { describeWithProviders } from "../../support/providers";
import { TestProject } from "../../support/test-project";

const VMS = "virtualization/virtual-machines/";
const example = (name: string) => parse(readFileSync(join(__dirname, "../../../examples", name), "utf8"));
const [github, gitlab] = [example("github-actions.yml"), example("gitlab-ci.yml")];

describeWithProviders("the pipelines", () => {
  const project = TestProject.per("suite", { props: 'userData: "inline"' });
  let netbox: Netbox;
  const names = async () => (await project.vcenter.vms()).map(({ name }) => name);
  const pushed = async () => (await shell("git --git-dir=../origin.git show main:inventory.json")).stdout;

  /** As both runners do. The packages are installed already. */
  function shell(script: string, env?: NodeJS.ProcessEnv) {
    return project.run(["bash", "-e", "-o", "pipefail", "-c", script.replace(/^npm ci$/m, "")], env);
  }

  async function onGithub(job: string, env: NodeJS.ProcessEnv = {}) {
    const files = { GITHUB_OUTPUT: "outputs.log", GITHUB_STEP_SUMMARY: "summary.log" };
    for (const file of Object.values(files)) project.write(file, "");
    let failure: string | undefined;
    for (const { run } of github.jobs[job].steps.filter(({ run }: any) => run)) {
      const { code, stdout, stderr } = await shell(run, { ...env, ...files });
      if (code !== 0 && (failure = `Failed: ${stdout}${stderr}`)) break;
    }
    return {
      failure,
      outputs: { ...parseEnv(project.read("outputs.log")) } as any,
      summary: project.read("summary.log"),
    };
  }

  function onGitlab(job: string, env: NodeJS.ProcessEnv = {}) {
    return shell([...gitlab.default.before_script, ...gitlab[job].script].join("\n"), {
      CI_COMMIT_BRANCH: "main",
      ...env,
    });
  }

  beforeAll(async () => {
    netbox = await startNetbox();
    const { order } = await prepareNetbox(netbox);
    await fillNetbox(netbox);
    const git = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
    Object.assign(project.env, git, { NETBOX_URL: netbox.url, NETBOX_TOKEN: order, no_proxy: "127.0.0.1" });
    project.write("package.json", { scripts: { synth: "node --require tsx/cjs main.ts" } });
    const setUp = await shell(`
      npx netbox-vsphere pull --filter cluster=testcluster12 --context-key vsphere
      git init --bare -b main ../origin.git && git init -b main && git remote add origin ../origin.git
      git add inventory.json && git -c user.name=test -c user.email=test@example.org commit -m Start
      git push --set-upstream origin main`);
    expect(setUp).toMatchObject({ code: 0 });
  });

  afterAll(() => netbox?.stop());

  test("GitHub: harmless changes are applied and reported, and nobody is asked", async () => {
    const { failure, outputs, summary } = await onGithub("harmless");
    expect({ failure, allow: outputs.allow }).toEqual({});
    expect(summary).toContain("3 VMs: 3 new.");
    expect(await names()).toEqual(["db1.example.org", "old1.example.org", "web1.example.org"]);
    expect(await netbox.api.get(`${VMS}1/`)).toMatchObject({ status: { value: "active" } });
  });

  test("GitHub: anything worse is committed, and waits for the job that needs approval", async () => {
    await netbox.api.patch(`${VMS}3/`, { status: "decommissioning" });
    const { failure, outputs, summary } = await onGithub("harmless");
    expect({ failure, outputs }).toEqual({ outputs: { allow: "destroy", commit: expect.stringMatching(/^\w{40}$/) } });
    expect(summary).toContain("1 destroyed");
    expect(await pushed()).toContain("decommissioning");
    expect(await names()).toContain("old1.example.org");

    expect((await onGithub("approved", { ALLOW: outputs.allow })).failure).toBeUndefined();
    expect(await names()).not.toContain("old1.example.org");
  });

  test("GitLab: anything worse waits, and only the newest review can be approved", async () => {
    await netbox.api.patch(`${VMS}1/`, { status: "decommissioning" });
    expect(await onGitlab("harmless")).toMatchObject({ code: gitlab.harmless.allow_failure.exit_codes });
    const waiting = parseEnv(project.read(gitlab.harmless.artifacts.reports.dotenv));
    expect(await onGitlab("approved", { ...waiting, REVIEWED: "0".repeat(40) })).toMatchObject({ code: 1 });
    expect(await names()).toContain("web1.example.org");

    expect(await onGitlab("approved", { ...waiting })).toMatchObject({ code: 0 });
    expect(await names()).toEqual(["db1.example.org"]);
  });

  test("plan --pull refreshes the snapshot and the discovery, and prints only the review", async () => {
    project.write("discovery.json", "");
    await netbox.api.patch(`${VMS}2/`, { memory: 512 });
    expect((await project.plan("--pull", "--changed")).vms).toMatchObject([
      { name: "db1.example.org", effect: "shutdown" },
    ]);
    expect(JSON.parse(project.read("discovery.json")).vms).toMatchObject([{ name: "db1.example.org" }]);
  });

  test("a failure fails either pipeline, and is offered to nobody for approval", async () => {
    await netbox.api.patch(`${VMS}2/`, { status: "planned" });
    await shell("git checkout -B main origin/main");
    const { failure, outputs, summary } = await onGithub("harmless");
    expect([failure, outputs.allow]).toEqual([
      expect.stringContaining("Nothing in this review was applied"),
      undefined,
    ]);
    expect(summary).toContain(`${netbox.url}/virtualization/virtual-machines/2/`);
    expect(await onGitlab("harmless")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("its status is planned"),
    });
  });
});
