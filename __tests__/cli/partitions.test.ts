import { join } from "node:path";
import { cli } from "../support/run-program";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();

test("init's advice holds in a project that has no cdktf-cli", async () => {
  const ledger = join(folderWith(), "partitions.json");
  expect(await cli("partitions", "init", "--ledger", ledger)).toMatchObject({
    code: 0,
    stderr: `Wrote ${ledger}, with 0 VMs. Next, synthesize the PartitionedFleet.\n`,
  });
});
