import { UserError } from "../user-error";
import type { Inventory } from "./inventory";
import type { Problem } from "./problem";
import { summarizeProblems } from "./problem-summary";

/** Everything that is wrong with an inventory, at once. Past a screenful, its message groups the problems by cause. */
export class InventoryError extends UserError {
  /** Always `InventoryError`, for logs. */
  override readonly name: string = "InventoryError";

  /** @internal The valid VMs beside the problems, where the input as a whole could be read. */
  declare readonly inventory?: Inventory;

  /** @internal */
  static of(inventory: Inventory): InventoryError {
    const error = new InventoryError(inventory.source, inventory.problems);
    return Object.defineProperty(error, "inventory", { value: inventory });
  }

  constructor(
    /** The file, folder or server that the input came from. */
    readonly source: string,
    /** Every problem, though the message may show only some. */
    readonly problems: readonly Problem[],
  ) {
    super(`${source}: ${problems.length} problem${problems.length === 1 ? "" : "s"}\n\n${summarizeProblems(problems)}`);
    // Or Node would print every problem a second time, below the stack of an uncaught error.
    Object.defineProperty(this, "problems", { enumerable: false });
    // The fault is in the input. Where in the code it was noticed tells nobody anything.
    this.stack = `${this.name}: ${this.message}`;
  }
}
