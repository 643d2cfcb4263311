import type { Construct } from "constructs";
import type { SettledFleet } from "../../fleet/settle";
import { TAGS_NAME } from "../../stack-names";
import { Blocks } from "../synthesis";
import { literal } from "../text/literal";
import { store } from "./memory";
import { Refusals } from "./refusals";

/**
 * A partition's guard stops its plan when a VM vanishes, but the shared stack would still delete that VM's tags. So it
 * remembers who has which, and refuses. A key for each VM would make its plans as slow as one of the whole fleet.
 * @param recorded - the ids in the ledger
 */
export function guardTags(scope: Construct, settled: SettledFleet, recorded: Iterable<number>): void {
  const vms = [...settled.blueprints, ...settled.held];
  const accounted = new Set([...settled.claims.ids, ...settled.forgotten.map(({ id }) => id)]);
  const vanished = [...recorded].filter((id) => !accounted.has(id)).map((id) => `vm-${id}`);
  const tagged = vms.flatMap(({ spec, tags = [] }) => (tags.length > 0 ? [[`vm-${spec.id}`, tags.map(literal)]] : []));
  const stated: unknown = Object.fromEntries([...tagged, ...vanished.map((name) => [name, []])]);
  new Blocks(scope, "tag-guard", () => ({ resource: { terraform_data: { [TAGS_NAME]: store(stated, vanished) } } }));
  if (vanished.length === 0) return;

  const inUse = literal(JSON.stringify([...new Set(vms.flatMap(({ tags = [] }) => tags))]));
  const message =
    "This plan would delete the tag ${tag} of ${name}, which has vanished from the input. Restore its record, " +
    "decommission it, or add its id to `forget`.";
  const tags = `terraform_data.${TAGS_NAME}.input.vms[name]`;
  const messages = `[for tag in ${tags} : "${message}" if !contains(${inUse}, tag)]`;
  Refusals.of(scope).add("tags", `flatten([for name in ${JSON.stringify(vanished)} : ${messages}])`);
}
