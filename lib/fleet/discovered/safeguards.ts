import type { Blueprint } from "../blueprint";
import { withHold } from "../hold";
import { twinRefusal } from "./discovery-checks";
import { whyNotUpdated } from "./hardware";

/** Keeps a VM that runs from being cloned, and holds an adopted one that the provider cannot update safely. */
export function safeguarded(blueprint: Blueprint): Blueprint {
  const { spec, importUuid } = blueprint;
  if (!spec.running) return blueprint;
  if (importUuid === undefined) return { ...blueprint, refusal: twinRefusal(blueprint, spec.running.machine) };
  const reason = spec.treatment === "hold" ? undefined : whyNotUpdated(spec.running.machine);
  return reason === undefined ? blueprint : withHold(blueprint, reason);
}
