import type { SettledFleet } from "../../fleet/settle";
import type { ITemplate, TemplateName } from "../template";

/** What one `Fleet` makes constructs of: all of its inventory, or its part in a fleet of several stacks. */
export interface FleetShare {
  readonly settled: SettledFleet;
  readonly templates: ReadonlyMap<string, TemplateName | ITemplate>;
  /** The VMs whose folders, tags and attributes it makes. Absent where another stack makes them. */
  readonly makesObjectsOf?: Pick<SettledFleet, "blueprints" | "held" | "forgotten">;
}
