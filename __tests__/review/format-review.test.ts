import { formatReview, reviewPlan } from "../../lib/review";
import { FINGERPRINT_KEY, FINGERPRINTS_VARIABLE } from "../../lib/stack-names";
import { disk, planOf, vmChange } from "../support/plans";

const FORMATS = ["text", "markdown", "json"] as const;
const folder = { address: "vsphere_folder.web", mode: "managed", type: "vsphere_folder", name: "web" };
const review = reviewPlan(
  planOf(
    [
      vmChange(1, ["create"]),
      vmChange(2, ["update"], { to: { num_cpus: 4, disk: [disk(0, { size: 20 })] } }),
      vmChange(3, ["no-op"], { from: { extra_config: { [FINGERPRINT_KEY]: "network=1" } } }),
      { ...folder, change: { actions: ["delete"] } },
    ],
    { variables: { [FINGERPRINTS_VARIABLE]: { value: { "vm-3": "network=2" } } } },
  ),
);

test("text", () => {
  expect(formatReview(review)).toMatchInlineSnapshot(`
   "vm2 (vsphere_virtual_machine.vm-2)
     shutdown   will be shut down and restarted: CPUs go from 2 to 4, and CPU hot-add is off
     live       disk "Hard disk 1" grows from 10 to 20 GiB

   vm1 (vsphere_virtual_machine.vm-1)
     create     is new: 2 CPU, 2048 MiB of memory, 10 GiB of disk

   Guests that no longer match their settings
   No apply changes these. After it, \`netbox-vsphere guest sync\` shows what it would change in them, and \`netbox-vsphere guest accept\` records a change made by hand.
     network settings: vm3

   Other resources
     vsphere_folder.web: delete

   2 VMs: 1 shut down, 1 new. 1 VM left alone.
   "
  `);
});

test("Markdown", () => {
  expect(formatReview(review, { format: "markdown" })).toMatchInlineSnapshot(`
   "## What this apply does

   2 VMs: 1 shut down, 1 new. 1 VM left alone.

   - **vm2** (\`vsphere_virtual_machine.vm-2\`)
     - \`shutdown\` will be shut down and restarted: CPUs go from 2 to 4, and CPU hot-add is off
     - \`live\` disk "Hard disk 1" grows from 10 to 20 GiB
   - **vm1** (\`vsphere_virtual_machine.vm-1\`)
     - \`create\` is new: 2 CPU, 2048 MiB of memory, 10 GiB of disk

   ### Guests that no longer match their settings

   No apply changes these. After it, \`netbox-vsphere guest sync\` shows what it would change in them, and \`netbox-vsphere guest accept\` records a change made by hand.

   - network settings: vm3

   ### Other resources

   - \`vsphere_folder.web\`: delete
   "
  `);
});

test("JSON is the review itself", () => {
  expect(JSON.parse(formatReview(review, { format: "json" }))).toEqual(review);
});

test("colour is added only when asked for", () => {
  expect(formatReview(review, { color: true })).toContain("\x1b[33mshutdown");
  expect(formatReview(review)).not.toContain("\x1b");
});

test("a plan with nothing to do says so, and one that failed does not", () => {
  expect(formatReview(reviewPlan(planOf([vmChange(1, ["no-op"])])))).toBe("No VM changes. 1 VM left alone.\n");
  expect(formatReview(reviewPlan(planOf([], { errored: true })))).toMatch(/^This plan failed(?!.*No VM changes)/s);
});

test("a name stays text in a terminal and in Markdown", () => {
  const named = reviewPlan(planOf([vmChange(1, ["delete"], { from: { name: "a\x1b[2J\n# <b>_x_ @ops" } })]));
  expect(formatReview(named)).toContain("a\\u001b[2J\\u000a# <b>_x_ @ops (");
  expect(formatReview(named, { format: "markdown" })).toContain(
    String.raw`**a\\u001b\[2J\\u000a#<!-- --> \<b\>\_x\_ @<!-- -->ops**`,
  );
});

test.each(FORMATS)("%s holds no secret, marked or not", (format) => {
  const secrets = (value) => ({
    extra_config: { "guestinfo.userdata": value },
    vapp: [{ properties: { password: value } }],
    clone: [{ customize: [{ windows_options: [{ admin_password: value }] }] }],
    annotation: value,
    custom_attributes: { 1: value },
    from_a_newer_provider: value,
    folder: value,
  });
  const change = { before_sensitive: { folder: true }, after_sensitive: { folder: true } };
  const changes = [["update"], ["create"], ["delete"], ["delete", "create"]].map((actions, id) =>
    vmChange(id, actions, { from: secrets("SECRET-1"), to: secrets("SECRET-2"), change }),
  );
  const printed = formatReview(reviewPlan(planOf(changes, { variables: { password: { value: "SECRET" } } })), {
    format,
  });
  expect(printed).toContain("moves folder from (sensitive) to (sensitive)");
  expect(printed).not.toContain("SECRET");
});
