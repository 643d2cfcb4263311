import { z } from "zod";
import { HELD_VARIABLE } from "../stack-names";
import type { Plan } from "./plan-schema";
import type { HeldVmReview } from "./review-types";

const notices = z.record(z.string(), z.object({ name: z.string(), reasons: z.array(z.string()) }));

export function heldVms({ variables, resource_changes, prior_state }: Plan): HeldVmReview[] {
  const held = Object.entries(notices.safeParse(variables[HELD_VARIABLE]?.value).data ?? {});
  const known = [...prior_state, ...resource_changes].filter(
    ({ mode, type }) => mode === "managed" && type === "vsphere_virtual_machine",
  );
  const existing = new Set(known.map(({ name }) => name));
  return held.map(([resource, { name, reasons }]) => ({ name, exists: existing.has(resource), reasons }));
}
