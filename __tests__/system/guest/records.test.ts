// The guest commands with a real state, and what `review` and the Ansible inventory make of their records.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { reviewPlan } from "../../../lib";
import { attempt } from "../../../rig/run";
import { BASE_PROPS } from "../../support/fleet";
import { GuestProject } from "../../support/guest-project";
import { Lab } from "../../support/lab";
import { CHECKOUT } from "../../support/package-site";
import { describeWithProviders } from "../../support/providers";
import { scratchFolders } from "../../support/scratch-folder";
import { vmAt } from "../../support/scratch-site";

const folderWith = scratchFolders();
const props = { templates: { debian12: "freebsd14_template" } };
const at = (id: number, host: number) => vmAt(id, `192.0.2.${host}`, { custom_fields: { server_os: "debian12" } });

describeWithProviders("with an applied stack", () => {
  const lab = Lab.per("suite");

  test("review and Ansible follow what is accepted, until the VM is rebuilt", async () => {
    const project = new GuestProject(folderWith());
    const fleet = { ...props, guestRecords: project.path("guest-records.json") };
    const stack = { workingDirectory: "fleet", synthesizedStackPath: "fleet/cdk.tf.json", dependencies: [] };
    mkdirSync(project.path("cdktf.out"));
    project.write("cdktf.out/manifest.json", { stacks: { fleet: stack } });
    symlinkSync(lab.workspace.folder, project.path("cdktf.out/fleet"));
    project.configureSsh({});
    const guest = (...args: string[]) => {
      const program = ["--require", "tsx/cjs", join(CHECKOUT, "lib/cli/bin.ts"), "guest"];
      const options = { cwd: project.folder, env: lab.workspace.env };
      return attempt("node", [...program, ...args, "--tofu", lab.workspace.binary], options);
    };
    const stale = async (records: object[]) =>
      reviewPlan((await lab.plan(records, fleet)).json).stale.map(({ name }) => name);
    const ansible = async () =>
      Object.values<any>(JSON.parse(await lab.workspace.read("ansible-inventory.json")).all.hosts).map(
        ({ ansible_host }) => ansible_host,
      );

    await lab.apply([at(1, 11), at(2, 12)], fleet);
    const moved = [at(1, 21), at(2, 22)];
    project.set([...moved, at(3, 23)], BASE_PROPS.guest);
    expect(await stale(moved)).toEqual(["vm1", "vm2"]);

    const { code, stdout } = await guest("sync", "--write", "--json", "--ssh-config", "ssh_config");
    expect(code).toBe(1);
    expect(JSON.parse(stdout).guests.map(({ outcome, messages }) => `${outcome}: ${messages}`)).toEqual([
      expect.stringContaining("unreachable: 192.0.2.11 cannot be reached"),
      expect.stringContaining("unreachable: 192.0.2.12 cannot be reached"),
      "skipped: It is not built yet.",
    ]);

    expect(await guest("accept", "vm1")).toMatchObject({ code: 0, stdout: expect.stringContaining("1 accepted") });
    expect(await stale(moved)).toEqual(["vm2"]);
    await lab.applyAgain();
    expect(await ansible()).toEqual(["192.0.2.21", "192.0.2.12"]);

    const movedAgain = [at(1, 31), at(2, 22)];
    await lab.plan(movedAgain, fleet);
    await lab.applyAgain("-replace=vsphere_virtual_machine.vm-1");
    expect(await stale(movedAgain)).toEqual(["vm2"]);
    expect(await ansible()).toEqual(["192.0.2.31", "192.0.2.12"]);
  });
});
