import { reviewPlan, type PlanReview } from "../../../lib";
import { CHECKED_SINCE_NAME } from "../../../lib/stack-names";
import type { NewVm } from "../../../rig/vcenter-types";
import { context, synth, vm, type Props } from "../../support/fleet";
import { Lab, refusal, vmChanges } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

const RUNNING: Record<string, Partial<NewVm>> = {
  tpm: { tpm: true },
  "tpm-later": { firmware: "efi" },
  "unlike-controllers": { moreControllers: [{ type: "lsilogic-sas" }] },
  "shared-bus": { moreControllers: [{ shared: true }] },
  "four-cores": { cpus: 4, coresPerSocket: 4 },
  "vapp-iso": { vappIso: true, cdrom: true },
  "no-address": {},
  "in-pod": { datastore: "pod-datastore-1" },
  reserved: {},
};
const names = Object.keys(RUNNING);
const idOf = (name: string) => names.indexOf(name) + 1;

const AS_THEY_RUN = { "four-cores": { vcpus: 4 }, "in-pod": context({ vmware_datastore: "pod-datastore-1" }) };
const REMEDIED = {
  ...AS_THEY_RUN,
  tpm: { name: "tpm-renamed", ...context({ vmware_tpm: true }) },
  "shared-bus": { status: "offline" },
  "vapp-iso": context({ vmware_client_cdrom: true }),
  reserved: context({ vmware_memory_reservation: 2048 }),
};
const SETTLED = {
  ...REMEDIED,
  "in-pod": { config_context: { vmware_datastore_cluster: "my-datastore-cluster" } },
  reserved: {},
};

const records = (fields: Record<string, object>) => names.map((name) => vm(idOf(name), { name, ...fields[name] }));
const props: Props = { adopt: ({ id }) => ({ path: `/dc-01/vm/${names[id - 1]}` }) };
const withoutWaitFor = (waiting: string): Props => ({
  ...props,
  customize: ({ resource }, { name }) => {
    const kept = resource.lifecycle?.ignoreChanges as string[];
    if (name === waiting) kept.splice(kept.indexOf("wait_for_guest_net_timeout"), 1);
  },
});
const said = ({ vms }: PlanReview, name: string) =>
  (vms.find((one) => one.name === name)?.findings ?? []).map(({ effect, message }) => `${effect}: ${message}`);

describeWithProviders("the provider's traps, on adopted VMs", () => {
  const lab = Lab.per("suite");
  beforeAll(async () => {
    for (const [name, hardware] of Object.entries(RUNNING)) {
      await lab.vcenter.createVm({
        name,
        cpus: 2,
        memoryMib: 2048,
        nics: [{ network: "my-vmware-network" }],
        ...hardware,
      });
    }
  });

  test("hardware that an update would harm stops the adoption", async () => {
    const slips = { ...AS_THEY_RUN, tpm: { name: "tpm-renamed" }, "tpm-later": context({ vmware_tpm: true }) };
    const text = refusal(await lab.plan(records(slips), props));
    expect(text).toContain("tpm-renamed has a TPM, and any update would shut it down and delete that TPM");
    expect(text).toContain("Adopting tpm-later would cost a reboot");
    expect(text).toContain("Only some SCSI controllers of shared-bus share their bus");
    expect(text).toContain("requires a client CDROM");
  });

  test("with the remedies, a VM with a TPM is adopted and renamed with no shutdown", async () => {
    const plan = await lab.plan(records(REMEDIED), props);
    const review = reviewPlan(plan.json);
    expect(review.refusals).toEqual([]);
    expect(said(review, "tpm")[0]).toBe("live: is renamed to tpm-renamed");
    expect(said(review, "in-pod")).toContainEqual(expect.stringContaining("so every plan will show this move"));
    expect(review.otherChanges.map(({ address }) => address)).toEqual(["local_file.ansible-inventory"]);
    await lab.applyAgain(plan.file);
    expect(await lab.vcenter.vm("tpm-renamed")).toMatchObject({ tpm: true, history: { shutdowns: 0 } });
  });

  test("a VM settles once it is given its datastore cluster, and a later TPM stops no plan that leaves it alone", async () => {
    await lab.vcenter.addTpm("tpm-later");
    const plan = await lab.plan(records(SETTLED), props);
    expect(plan.code === 0 ? "" : plan.text).toBe("");
  });

  test("an update that would cost a TPM, or leave a VM off, is refused", async () => {
    const slips = {
      ...SETTLED,
      "tpm-later": context({ vmware_resource_pool: "test" }),
      "four-cores": { vcpus: 6 },
      reserved: { memory: 1024 },
    };
    const text = refusal(await lab.plan(records(slips), props));
    expect(text).toContain("tpm-later has a TPM");
    expect(text).toContain("The CPUs of four-cores would not fill its sockets");
    expect(text).toContain("reserved would have less memory than it has reserved");
  });

  test("in a state from before these checks, a TPM stops a rename and nothing else", async () => {
    const state = await lab.workspace.read("terraform.tfstate");
    const checks = [CHECKED_SINCE_NAME, `vm-${idOf("tpm-later")}_updated`];
    await lab.workspace.tofu(["state", "rm", ...checks.map((name) => `terraform_data.${name}`)]);
    const unchanged = await lab.plan(records(SETTLED), props);
    const renamed = await lab.plan(records({ ...SETTLED, "tpm-later": { name: "other" } }), props);
    await lab.workspace.write("terraform.tfstate", state);

    expect([unchanged.code, vmChanges(unchanged)]).toEqual([2, {}]);
    expect(refusal(renamed)).toContain("other has a TPM");
  });

  test("the review warns of the wait for an address, which can be turned off", async () => {
    const resized = records({ ...SETTLED, "no-address": { vcpus: 4 } });
    expect(reviewPlan((await lab.plan(resized, props)).json).notes).toMatchObject([
      { name: "no-address", message: expect.stringContaining("the provider waits for one") },
    ]);
    await lab.apply(resized, withoutWaitFor("no-address"));
    expect(await lab.vcenter.vm("no-address")).toMatchObject({ cpus: 4, power: "poweredOn" });
  });

  test("without the checks, the harm is done, as the review says", async () => {
    const json = synth(
      records({
        ...SETTLED,
        "no-address": { vcpus: 4 },
        "tpm-later": context({ vmware_cpu_reservation: 1 }),
        "unlike-controllers": context({ vmware_cpu_reservation: 1 }),
        "shared-bus": context({ vmware_cpu_reservation: 1 }),
        "four-cores": { vcpus: 6 },
      }),
      withoutWaitFor("tpm-later"),
    );
    for (const named of Object.values<any>(json.resource)) {
      for (const block of Object.values<any>(named)) delete block.lifecycle?.postcondition;
    }
    await lab.workspace.writeStack(json);
    const plan = await lab.workspace.plan();
    const review = reviewPlan(plan.json);
    const { stderr } = await lab.workspace.tofu(["apply", "-parallelism=50", plan.file]);

    expect(said(review, "tpm-later").slice(0, 2)).toEqual([
      expect.stringMatching(/^disk-loss: loses its TPM/),
      expect.stringMatching(/^shutdown/),
    ]);
    expect(await lab.vcenter.vm("tpm-later")).toMatchObject({ tpm: false, history: { shutdowns: 1 } });

    expect(said(review, "unlike-controllers")).toContainEqual(expect.stringContaining("the apply fails for this VM"));
    expect(stderr).toMatch(/unknown SCSI controller type 'mixed'/);
    expect(await lab.vcenter.vm("unlike-controllers")).toMatchObject({ power: "poweredOn", cpuReservationMhz: 0 });

    expect(said(review, "shared-bus")[0]).toMatch(/^shutdown: .*LEAVES IT OFF/);
    expect((await lab.vcenter.refusals()).toSorted((a, b) => a.vm.localeCompare(b.vm))).toEqual([
      { vm: "four-cores", reason: "6 CPUs are not a multiple of 4 cores per socket" },
      { vm: "shared-bus", reason: '"mixed" is no kind of SCSI bus sharing' },
    ]);
    for (const name of ["four-cores", "shared-bus"]) expect((await lab.vcenter.vm(name)).power).toBe("poweredOff");
  });
});
