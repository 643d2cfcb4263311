import { INPUT_LIMITS } from "../input/limits";
import { measure } from "../input/measure";
import { checkInventory } from "./checks/inventory";
import { readInput } from "./formats/detect";
import { readDocuments } from "./formats/read-documents";
import type { Inventory } from "./inventory";
import { InventoryError } from "./inventory-error";
import { checkOptions, type InventoryOptions } from "./options";

/**
 * Reads and checks a snapshot, a keyed file, or a file or folder of saved API responses.
 * @throws InventoryError with everything that is wrong
 */
export function loadInventory(path: string, options: InventoryOptions = {}): Inventory {
  checkOptions(options);
  return checkInventory(path, readInput(readDocuments(path)), options);
}

/**
 * Checks a value in any format that `loadInventory` reads. Give saved API responses as a list.
 * @throws InventoryError with everything that is wrong
 */
export function parseInventory(value: unknown, options: InventoryOptions = {}): Inventory {
  checkOptions(options);
  if (measure(value).tooDeep) {
    const message = `it is nested more than ${INPUT_LIMITS.nesting} levels deep, or refers to itself.`;
    throw new InventoryError("inventory", [{ message }]);
  }
  return checkInventory("inventory", readInput([{ value }]), options);
}
