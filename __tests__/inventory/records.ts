import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InventoryError, type InventoryOptions, parseInventory } from "../../lib/inventory";

export const fixture = (name: string) => join(__dirname, "../fixtures", name);
export const readFixture = (name: string) => JSON.parse(readFileSync(fixture(name), "utf8"));

/** The saved responses of NetBox 4.7.3, by file name without `.json`. */
export const responses = (): Record<string, any> =>
  Object.fromEntries(
    readdirSync(fixture("netbox-4.7.3")).map((file) => [file.slice(0, -5), readFixture(`netbox-4.7.3/${file}`)]),
  );

export const nic = (fields: object = {}) => ({ name: "eth0", vmware_network: "lan", ...fields });

/** A keyed VM that is valid, and clashes with no other. */
export const vm = (fields: object = {}, id = 1) => ({
  id,
  name: `vm${id}`,
  status: "active",
  platform: "debian12",
  vcpus: 2,
  memory: 2048,
  disk: 20,
  interfaces: { [id * 100]: nic() },
  ...fields,
});

/** A VM whose interfaces are eth0, eth1 and so on, with the ids 1, 2 and so on. */
export const withNics = (...nics: object[]) =>
  vm({ interfaces: nics.map((fields, index) => nic({ id: index + 1, name: `eth${index}`, ...fields })) });

export const specOf = (record: object, options?: InventoryOptions) => parseInventory([record], options).vms[0]!;

/** Each problem that `load` throws, as `where: message`. */
export function thrownBy(load: () => unknown): string[] {
  try {
    load();
  } catch (error) {
    if (!(error instanceof InventoryError)) throw error;
    return error.problems.map(({ where, message }) => (where ? `${where}: ${message}` : message));
  }
  return [];
}

export const problemsOf = (value: unknown, options?: InventoryOptions) =>
  thrownBy(() => parseInventory(value, options));

/** Matches a list of problems that begin with, or hold, these texts. */
export const saying = (...texts: string[]) => texts.map((text) => expect.stringContaining(text));

/** Call it at the top of a suite. The function that it returns writes files into a new folder. */
export function scratchFolders() {
  const root = mkdtempSync(join(tmpdir(), "inventory-"));
  afterAll(() => rmSync(root, { recursive: true }));
  return (files: Record<string, string | Buffer>) => {
    const folder = mkdtempSync(join(root, "case-"));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return folder;
  };
}
