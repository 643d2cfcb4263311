import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readGuestRecords, updateGuestRecords } from "../../lib/guest/records";
import stored from "../fixtures/guest-records-v1.json";
import { scratchFolders } from "../support/scratch-folder";

const folderWith = scratchFolders();
const record = stored.guests[7];

function fileWith(content: string | Buffer | object) {
  const file = join(folderWith(), "records.json");
  writeFileSync(file, typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content));
  return file;
}

test("version 1 opens whole, also as PowerShell saves it", () => {
  for (const content of [stored, Buffer.from(`\uFEFF${JSON.stringify(stored)}\r\n`, "utf16le")]) {
    expect(readGuestRecords(fileWith(content))).toEqual(new Map([[7, record]]));
  }
});

test("an update keeps the other guests, in the order of their ids", () => {
  const file = fileWith(stored);
  updateGuestRecords(file, new Map([10, 2].map((id) => [id, { ...record, name: `vm${id}` }])));
  expect(readFileSync(file, "utf8").match(/(?<="name": ")[^"]+/g)).toEqual(["vm2", "web1.example.org", "vm10"]);
});

test.each([
  ["a later version", { ...stored, version: 2 }, "Upgrade cdktf-netbox-vsphere"],
  ["a merge conflict", "<<<<<<< HEAD\n{}", "After a merge, keep both"],
  ["HCL for an address", { ...stored, guests: { 7: { ...record, address: "${x}" } } }, "guests.7.address"],
  ["two lines for a host key", { ...stored, guests: { 7: { ...record, hostKeys: ["a b\n* c"] } } }, "public key"],
])("%s is refused, and not overwritten", (_, content, message) => {
  const file = fileWith(content);
  const before = readFileSync(file, "utf8");
  expect(() => updateGuestRecords(file, new Map([[2, record]]))).toThrow(message);
  expect(readFileSync(file, "utf8")).toBe(before);
});
