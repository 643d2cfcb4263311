import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readDiscovery } from "../../lib/vcenter/read-discovery";
import { discoveryText } from "../../lib/vcenter/refresh";
import { scratchFolders } from "../support/scratch-folder";

const STORED = join(__dirname, "../fixtures/discovery-v1.json");
const text = readFileSync(STORED, "utf8");
const folderWith = scratchFolders();

function read(content: string | Buffer) {
  const file = join(folderWith(), "discovery.json");
  writeFileSync(file, content);
  return readDiscovery(file);
}

test("a file of format 1 opens whole", () => {
  expect(JSON.parse(discoveryText(readDiscovery(STORED)))).toEqual(JSON.parse(text));
});

test.each([
  ["a byte-order mark and CRLF", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["a key from a later release", text.replace('"power"', '"later": 1, "power"')],
])("%s makes no difference", (_, content) => {
  expect(read(content)).toEqual(readDiscovery(STORED));
});

test.each([
  ["", "discovery.json: it is empty."],
  [text.slice(0, 500), "cut short?"],
  [text.replace('"version": 1', '"version": 2'), "written by a later release"],
  [text.replace(/"cpus": \d+/, '"cpus": "two"'), "is damaged at vms.0.cpus."],
  ["{}", "was not written by `netbox-vsphere discover`"],
])("a bad file is named (%#)", (content, message) => {
  expect(() => read(content)).toThrow(message);
});
