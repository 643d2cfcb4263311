import { truncateSync } from "node:fs";
import { join } from "node:path";
import { encode } from "iconv-lite";
import { stringify } from "yaml";
import { loadInventory, parseInventory } from "../../lib/inventory";
import { problemsOf, readFixture, saying, scratchFolders, thrownBy, vm } from "./records";

const folderWith = scratchFolders();
const load = (name: string, content: string | Buffer) => loadInventory(join(folderWith({ [name]: content }), name));
const faults = (name: string, content: string | Buffer) => thrownBy(() => load(name, content));

const sample = readFixture("keyed-inventory.json");
sample[2041].name = "café-€.example.org";
const json = JSON.stringify(sample, null, 2);
const yaml = stringify(sample);

describe("a file gives the same VMs as the clean value", () => {
  const clean = parseInventory(sample).vms;
  test.each([
    ["with a byte-order mark", "a.json", `\uFEFF${json}`],
    ["in UTF-16 from PowerShell", "a.json", encode(json.replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true })],
    ["in UTF-16BE", "a.yaml", encode(yaml, "utf-16be", { addBOM: true })],
    ["in UTF-16 without a mark", "a.json", encode(json, "utf-16le")],
    ["in UTF-32", "a.json", encode(json, "utf-32le", { addBOM: true })],
    ["in Windows-1252", "a.json", encode(json, "windows-1252")],
    ["with comments", "a.json", `// fleet\n${json.replace('"id"', '/* "id": [ */ "id"')}`],
    ["with trailing commas", "a.json", json.replace(/(["\d}\]])\n/g, "$1,\n")],
    ["as YAML with CRLF", "a.yml", `# fleet\n---\n${yaml}`.replaceAll("\n", "\r\n")],
    ["as YAML in flow style", "a.yaml", stringify(sample, { collectionStyle: "flow" })],
    [
      "as one YAML document for each VM",
      "a.yaml",
      Object.values(sample)
        .map((one) => `---\n${stringify(one)}`)
        .join(""),
    ],
    ["as YAML without an extension", "fleet", yaml],
  ])("%s", (_, name, content) => {
    expect(load(name, content).vms).toEqual(clean);
  });

  test("split over the files of a folder", () => {
    const files = { "b.json": JSON.stringify([sample[2041]]), "a.yaml": stringify([sample[2042]]), "README.md": "# x" };
    expect(loadInventory(folderWith({ ...files, ".DS_Store": "\0" })).vms).toEqual(clean);
  });
});

describe("YAML", () => {
  const common = "x-common: &common { status: active, platform: debian12, vcpus: 2, memory: 2048, disk: 20 }\n";
  const entry = (id: number, more = "") =>
    `${id}:\n  <<: *common\n  name: vm${id}\n${more}  interfaces:\n    ${id}: { name: eth0, vmware_network: lan }\n`;
  const long = common + Array.from({ length: 500 }, (_, index) => entry(index + 1)).join("");

  test("merges anchors, and the VM's own fields win", () => {
    expect(load("a.yaml", common + entry(1, "  vcpus: 8\n")).vms).toMatchObject([{ cpus: 8, memoryMiB: 2048 }]);
  });

  test("keeps the digits that a number would lose", () => {
    const fields = "  custom_fields: { server_os: 24.10, service_id: 0310 }\n";
    expect(load("a.yaml", common + entry(1, fields)).vms).toMatchObject([{ os: "24.10", vsphereName: "0310-vm1" }]);
  });

  test("is read in batches with no effect on anchors, repeated keys or line numbers", () => {
    expect(load("a.yaml", long).vms.map(({ id }) => id)).toEqual(Array.from({ length: 500 }, (_, index) => index + 1));
    expect(faults("a.yaml", long + entry(1))).toEqual(saying('line 2502, column 1: the key "1" is given twice'));
  });

  test("reads a long list in batches", () => {
    const list = Array.from({ length: 300 }, (_, index) => vm({}, index + 1));
    expect(load("a.yaml", stringify(list)).vms).toEqual(parseInventory(list).vms);
  });
});

test.each([
  ["a JSON syntax error", "a.json", '{\r\n  "1": { "name" "x" }}', "line 2, column 17: colon expected"],
  ["JSON that is cut short", "a.json", '{"1": {', "line 1, column 8: expected }"],
  ["a YAML syntax error", "a.yaml", "1:\n\tname: x", "line 2, column 1: Tabs"],
  ["Chinese in GBK", "a.yaml", encode("1:\n  name: 尖抽诡绸", "gbk"), "neither all UTF-8 nor Windows-1252"],
  ["a no-break space", "a.yaml", "1:\n  id:\u00A01\n  name: x", "line 2, column 3: a no-break space"],
  ["a VM twice in JSON", "a.json", '{"1": {"a": ":\\""},\n"1": {}}', 'line 2, column 1: the key "1" is given twice'],
  ["a field twice in YAML", "a.yaml", "1:\n  disk: 1\n  disk: 2", 'line 3, column 3: the key "disk" is given twice'],
  ["one key as number and text", "a.yaml", '1: {}\n"1": {}', 'the key "1" is given twice'],
  ["a foreign YAML tag", "a.yaml", "1: !include vm.yaml", "the tag !include is not supported"],
  ["an alias of itself", "a.yaml", "1: &a { a: *a }", "no anchor of this name"],
  ["an empty file", "a.json", " \n", "it is empty"],
  ["only comments", "a.yaml", "# nothing\n", "it holds no data"],
  ["a CSV export", "a.txt", "Name,Status,Site,VCPUs\nweb1,Active,A,2", "lacks the VMs' interfaces"],
  ["a CSV export from Excel", "export", 'sep=;\r\n"Name";"Status"\r\n', "netbox-vsphere pull"],
  ["a login page", "a.json", "<!DOCTYPE html><html>", "login page"],
  ["NetBox's refusal", "a.json", '{"detail": "Invalid token"}', 'an error from NetBox, not data: "Invalid token"'],
  ["an archive", "a.json", Buffer.from("1f8b0800", "hex"), "not a text file"],
  ["another code page", "a.json", encode('{"1": "Сервер"}', "windows-1251"), "line 1, column 8: the file is neither"],
  ["mixed encodings", "a.json", Buffer.concat([Buffer.from('["é'), Buffer.from('é"]', "latin1")]), "neither all UTF-8"],
  ["deep JSON", "a.json", "[".repeat(1e5) + "]".repeat(1e5), "line 1, column 65: nested more than 64"],
  ["deep YAML", "a.yaml", `a: ${"{a: ".repeat(1e5)}`, "nested more than 64"],
  ["a huge piece of YAML", "a.yaml", `a: ${"x".repeat(2 ** 24)}`, "too much YAML in one piece"],
])("%s is refused with its cause", (_, name, content, message) => {
  expect(faults(name, content)).toEqual(saying(message));
});

test("aliases that multiply are refused before they are expanded", () => {
  const levels = Array.from(
    { length: 20 },
    (_, level) => `a${level + 1}: &a${level + 1} [${`*a${level}, `.repeat(9)}]`,
  );
  expect(faults("a.yaml", ["a0: &a0 x", ...levels].join("\n"))).toEqual(saying("aliases expand to more than"));
});

test("a file past the size limit is refused unread", () => {
  const path = join(folderWith({ "a.json": "" }), "a.json");
  truncateSync(path, 501 * 2 ** 20);
  expect(thrownBy(() => loadInventory(path))).toEqual(saying("larger than 500 MiB"));
});

test("a missing file, an empty folder and each broken file of a folder are named", () => {
  expect(() => loadInventory("nowhere.json")).toThrow(/^nowhere.json: 1 problem\s+there is no such file/);
  expect(thrownBy(() => loadInventory(folderWith({})))).toEqual(saying("the folder has no files"));
  expect(thrownBy(() => loadInventory(folderWith({ "a.json": "{", "b.json": "[" })))).toEqual(
    saying("a.json: line 1", "b.json: line 1"),
  );
});

test("a value that refers to itself is refused", () => {
  const loop: any = {};
  loop[1] = loop;
  expect(problemsOf(loop)).toEqual(saying("refers to itself"));
});

test("a syntax error does not quote the file, which may hold secrets", () => {
  expect(faults("a.json", '{"password": hunter2}').join()).toMatch(/^line 1, column 14: (?!.*hunter2)/);
});

test("the key __proto__ stays a key", () => {
  const text = JSON.stringify([vm({ config_context: { KEY: { os: 1 } } })]).replace("KEY", "__proto__");
  for (const [name, comment] of [
    ["a.json", "// x\n"],
    ["a.yaml", "# x\n"],
  ]) {
    expect(Object.keys(load(name, comment + text).vms[0].configContext)).toEqual(["__proto__"]);
  }
});
