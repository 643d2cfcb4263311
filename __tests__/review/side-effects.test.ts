import { formatReview, reviewPlan } from "../../lib/review";
import { findingsOf, guardKey, planOf, vmChange } from "../support/plans";

const update = (from: object, to: object) => vmChange(1, ["update"], { from, to });

test("more memory ends a reservation of all of it", () => {
  const locked = { memory_reservation: 2048, memory_reservation_locked_to_max: true };
  expect(findingsOf([update(locked, { memory: 4096 })])).toContain(
    "live: stops reserving all its memory: 2048 MiB stay reserved",
  );
});

test("a TPM that is removed on purpose is a loss, but no breach of the guard", () => {
  const findings = findingsOf([guardKey("vm-1"), update({ vtpm: [{ version: "2.0" }] }, { vtpm: [] })]);
  expect(findings.map((finding) => finding.split(":")[0])).toEqual(["disk-loss", "shutdown"]);
});

test("the wait for an address follows a power-on too", () => {
  const review = reviewPlan(planOf([update({ power_state: "off", wait_for_guest_net_timeout: 5 }, { num_cpus: 4 })]));
  expect(review.notes).toMatchObject([{ name: "vm1", message: expect.stringContaining("waits for one") }]);
});

test.each(["text", "markdown"] as const)("a note is printed once for all its VMs, as %s", (format) => {
  const edits = [1, 2].map((id) => vmChange(id, ["update"], { from: { firmware: "efi" }, to: { annotation: "a" } }));
  expect(formatReview(reviewPlan(planOf(edits)), { format })).toMatch(/Notes\s+(- )?vm1, vm2: A plan cannot see a TPM/);
});
