import { join } from "node:path";
import { loadInventory } from "../../lib";
import { vm } from "../support/fleet";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();

test("100,000 VMs load", () => {
  const records = Array.from({ length: 100_000 }, (_, index) => [index + 1, vm(index + 1)]);
  const { vms } = loadInventory(join(folderWith({ "large.json": Object.fromEntries(records) }), "large.json"));
  expect(vms.length).toBe(100_000);
  expect(vms.at(-1)).toMatchObject({ id: 100_000, interfaces: [{ mac: "00:50:56:0f:42:40" }] });
});
