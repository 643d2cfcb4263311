import { truncateSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { archiveOf } from "../../lib/image/ova/archive";
import { scratchWith } from "../support/image-scratch";

test("a member of over 8 GiB has its size in binary, and no PAX header", async () => {
  const path = join(scratchWith({ "big.vmdk": "" }), "big.vmdk");
  truncateSync(path, 9 * 2 ** 30 + 1);
  let header = Buffer.alloc(0);
  for await (header of archiveOf([path])) break;

  expect(header.toString("latin1", 0, 9)).toBe("big.vmdk\0");
  expect(header.toString("latin1", 156, 157)).toBe("0");
  expect(header.toString("hex", 124, 136)).toBe("800000000000000240000001");
});

test("a file that cannot be read fails the archive", async () => {
  await expect(buffer(archiveOf([join(scratchWith(), "absent")]))).rejects.toThrow("ENOENT");
});
