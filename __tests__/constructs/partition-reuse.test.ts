import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { App, Aspects, TerraformStack } from "cdktf";
import { PartitionedFleet } from "../../lib";
import { writeLedger } from "../../lib/fleet/partitions/ledger-file";
import { REUSE_VARIABLE } from "../../lib/fleet/partitions/reuse";
import { propsOf, vm } from "../support/fleet";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();
const RECORDS = [vm(1), vm(11)];
const ALL = ["fleet", "fleet-0-9", "fleet-10-19"];

interface Run {
  records?: object[];
  props?: object;
  after?: (fleet: PartitionedFleet, app: App) => unknown;
}

/** The stacks that the second synthesis makes, when it is offered what the first one reported. */
function madeAgain(first: Run, second = first) {
  const folder = folderWith({ offer: "{}" });
  const [offer, ledger] = [join(folder, "offer"), join(folder, "partitions.json")];
  writeLedger(ledger, { stacks: {}, moving: {} });
  process.env[REUSE_VARIABLE] = offer;
  const made = [first, second].map(({ records = RECORDS, props, after }) => {
    const app = new App({ outdir: join(folder, "out") });
    const fleet = new PartitionedFleet(app, "fleet", {
      ...propsOf(records, props),
      partitionBy: { idRange: 10 },
      ledger,
    });
    after?.(fleet, app);
    app.synth();
    writeFileSync(offer, readFileSync(offer, "utf8").split("\n")[1] ?? "{}");
    return Object.keys(app.manifest.stacks).filter((name) => name.startsWith("fleet"));
  });
  return made[1]!.sort();
}

afterEach(() => Reflect.deleteProperty(process.env, REUSE_VARIABLE));

test.each([
  ["an edit", [vm(1), vm(11, { vcpus: 4 })]],
  ["a new VM", [...RECORDS, vm(12)]],
  ["a vanished record", [vm(1)]],
  ["a decommissioning", [vm(1), vm(11, { status: "decommissioning" })]],
])("after %s, only that partition is made again", (_, records) => {
  expect(madeAgain({}, { records })).toEqual(["fleet", "fleet-10-19"]);
});

test.each<[string, Run, Run?]>([
  ["another prop", {}, { props: { protect: false } }],
  ["customize", { props: { customize: () => undefined } }],
  ["an aspect", { after: (_, app) => Aspects.of(app).add({ visit: () => undefined }) }],
  ["another stack", { after: (_, app) => new TerraformStack(app, "own") }],
  ["a use of vm()", {}, { after: (fleet) => fleet.vm(1) }],
])("with %s, all are", (_, first, second = first) => {
  expect(madeAgain(first, second)).toEqual(ALL);
});
