import { ADDRESSES_VARIABLE } from "../../lib/address-records";
import { formatReview, reviewPlan } from "../../lib/review";
import { FINGERPRINT_KEY, FINGERPRINTS_VARIABLE } from "../../lib/stack-names";
import { planOf, vmChange } from "../support/plans";

const builtWith = (id: number, fingerprint: string) =>
  vmChange(id, ["no-op"], { from: { uuid: "first", extra_config: { [FINGERPRINT_KEY]: fingerprint } } });

function differences(built: string, today: string, given?: object) {
  const variables = {
    [FINGERPRINTS_VARIABLE]: { value: { "vm-1": today } },
    [ADDRESSES_VARIABLE]: { value: { "vm-1": { addresses: [], given: given && { addresses: [], ...given } } } },
  };
  return reviewPlan(planOf([builtWith(1, built)], { variables })).stale.flatMap((guest) => guest.differences);
}

test("a record outranks what the guest was built with, either way", () => {
  expect(differences("network=1", "network=2", { uuid: "first", fingerprint: "network=2" })).toEqual([]);
  expect(differences("network=1", "network=1", { uuid: "first", fingerprint: "network=2" })).toEqual(["network"]);
});

test("the record of a VM that has been rebuilt since does not count", () => {
  expect(differences("network=1", "network=2", { uuid: "older", fingerprint: "network=2" })).toEqual(["network"]);
  expect(differences("network=1", "network=1", { uuid: "older", fingerprint: "network=2" })).toEqual([]);
});

test("a guest's first mount point is a difference", () => {
  expect(differences("name=1", "name=1 disks=1")).toEqual(["disks"]);
});

test.each(["text", "markdown"] as const)(
  "500 stale guests take a few lines of %s, and no rebuild is offered",
  (format) => {
    const ids = Array.from({ length: 500 }, (_, index) => index + 1);
    const today = Object.fromEntries(ids.map((id) => [`vm-${id}`, `network=${id === 9 ? 2 : 1} settings=2`]));
    const changes = ids.map((id) => builtWith(id, "network=1 settings=1"));
    const review = reviewPlan(planOf(changes, { variables: { [FINGERPRINTS_VARIABLE]: { value: today } } }));
    const text = formatReview(review, { format });
    expect(text).toContain("guest settings: vm1, vm2, vm3, vm4, vm5 and 495 more\n");
    expect(text).toContain("network settings: vm9\n");
    expect(text).toMatch(/guest sync.*guest accept/);
    expect(text).not.toContain("-replace");
    expect(text.split("\n").length).toBeLessThan(12);
    expect(review.stale).toHaveLength(500);
  },
);
