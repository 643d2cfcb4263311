import { defaultFleet } from "../../../lib/cli/app/without-project";
import { objectionsTo } from "../../../lib/cli/rollout/approval";
import { Explanation } from "../../../lib/cli/rollout/explanation";
import { loginFor } from "../../../lib/cli/rollout/provider-login";
import { Roster } from "../../../lib/cli/rollout/roster";
import { EMPTY_REVIEW } from "../../../lib/review/merge-reviews";
import { synth, vm } from "../../support/fleet";
import { cli } from "../../support/run-program";
import { scratchFolders } from "../../support/scratch-folder";

const folderWith = scratchFolders();
const records = [vm(1), vm(2, { name: "it's; odd" }), vm(3, { name: "7" })];
const roster = new Roster({
  fleets: [defaultFleet(`${folderWith({ "vms.json": records })}/vms.json`)],
  annotations: [],
});

describe("OpenTofu's errors", () => {
  const stack: any = { name: "fleet", folder: "/my fleet/out put/stacks/fleet" };
  const rollout: any = { project: "/my fleet", roster, stacks: [stack], tofu: { program: "tofu" } };
  const explain = (summary: string, detail = "", address?: string) =>
    new Explanation(rollout, stack).of([{ severity: "error", summary, detail, address }]).join();

  test("get commands that run in the project's folder", () => {
    expect(explain("Locked provider", 'Run\n"tofu init -upgrade".')).toBe(
      `Locked provider: Run "tofu -chdir='out put/stacks/fleet' init -upgrade".`,
    );
  });

  test.each([
    ['The argument "password" is required, but no definition was found.', "found. Check VSPHERE_SERVER"],
    ['error setting up new vSphere SOAP client: Post "https://https//vcenter/sdk": dial tcp', "with no https://"],
    ["error setting up new vSphere SOAP client: x509: certificate signed by unknown authority", "root certificate"],
    ["error fetching datastore: datastore 'sdd' not found", "not found. Correct that name"],
  ])("get a remedy: %s", (error, remedy) => {
    expect(explain(error)).toContain(remedy);
  });

  test("lose the advice to skip a protected resource", () => {
    const detail = "It has prevent_destroy set.\n\nTo proceed, either disable it or exclude it using:\n    -exclude=x";
    expect(explain("Cannot be destroyed", detail)).toBe("Cannot be destroyed: It has prevent_destroy set.");
  });

  test("give the library's own reason for not building a VM", () => {
    const summary =
      'cannot locate virtual machine or template with UUID "none: it is on hold. Make it active": not found';
    expect(explain(summary, "", "vsphere_virtual_machine.vm-1[0]")).toBe(
      "vm1 (VM 1): It cannot be built, because it is on hold. Make it active.",
    );
  });

  test("hold no secret of the environment or of a guest", () => {
    process.env.VSPHERE_PASSWORD = "p@ss word";
    const text = explain(
      "Failed",
      `p@ss word p%40ss%20word postgres://me:pw@db $6$${"x".repeat(40)} H4sI${"A".repeat(40)}`,
    );
    delete process.env.VSPHERE_PASSWORD;
    expect(text).toBe("Failed: <secret> <secret> postgres://<credentials>@db <password hash> <user data>");
  });
});

describe("consent", () => {
  const review = (id: number, ...effects: string[]): any => ({
    ...EMPTY_REVIEW,
    vms: [
      { name: `vm${id}`, address: `vsphere_virtual_machine.vm-${id}`, findings: effects.map((effect) => ({ effect })) },
    ],
  });
  const objections = (reviewed: any, consent: object) =>
    objectionsTo(reviewed, { rebuild: new Set(), ...consent }, roster).join("\n");

  test("to a VM's worst effect is none to its others", () => {
    expect(objections(review(1, "network", "shutdown", "move"), { yes: true, allow: ["network"] })).toMatch(
      /--allow shutdown$/,
    );
  });

  test("of a person covers all but going round the guard", () => {
    expect(objections(review(1, "destroy"), {})).toBe("");
    expect(objections(review(1, "unguarded", "destroy"), {})).toContain("goes round the guard");
  });

  test("to a rebuild is none to a destruction", () => {
    const consent = { yes: true, rebuild: new Set([1]) };
    expect(objections(review(1, "unguarded", "replace"), consent)).toBe("");
    expect(objections(review(1, "unguarded", "destroy"), consent)).toContain("goes round the guard");
  });

  test.each([2, 3])("is asked for by id where a name would mislead the shell or the command", (id) => {
    expect(objections(review(id, "unguarded", "replace"), {})).toMatch(new RegExp(`--rebuild ${id}$`));
  });
});

test.each([["--allow", "unguarded"], ["--macs"], ["--jobs", "0"]])(
  "apply %s is a wrong command line",
  async (...args) => {
    expect((await cli("apply", "--yes", ...args)).code).toBe(2);
  },
);

test("vCenter is read with the provider's own login", () => {
  const folder = folderWith({ "cdk.tf.json": synth([vm(1)], { vsphere: { allowUnverifiedSsl: true } }) });
  const plan: any = { variables: { vsphere_user: { value: "deployer" }, vsphere_server: { value: null } } };
  expect(loginFor(folder, plan)({ name: "vm-1" } as any)).toEqual({ user: "deployer", insecure: true });
});
