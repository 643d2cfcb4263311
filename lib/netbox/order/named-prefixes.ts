import { formatCidr, parseCidr } from "../../input/ip";
import { isBlank, isFields, show, toList } from "../../input/values";
import { UserError } from "../../user-error";
import type { Editor } from "../editor";
import { PREFIXES, type InterfaceRow, type PrefixRow } from "./tables";

/** The custom field in which an interface names its prefixes, as objects or as text. */
const PREFIXES_FIELD = "ip_prefixes";

/** The prefixes that an interface is to have addresses in: those that it names, or else its VLAN's. */
export async function prefixesNamedBy(
  editor: Editor,
  nic: InterfaceRow,
): Promise<{ prefixes: PrefixRow[]; notes: string[] }> {
  const named = nic.custom_fields[PREFIXES_FIELD];
  const values = isBlank(named) ? [] : typeof named === "string" ? named.trim().split(/[\s,]+/) : toList(named);
  if (values.length > 0)
    return { prefixes: await Promise.all(values.map((one) => prefixOf(editor, nic, one))), notes: [] };
  if (!nic.untagged_vlan) return { prefixes: [], notes: [] };

  const { id, name } = nic.untagged_vlan;
  const ofVlan = (await editor.list(PREFIXES, { vlan_id: [id], status: ["active"] })).filter((row) => suits(nic, row));
  const byFamily = [4, 6].map((family) => ofVlan.filter(({ prefix }) => prefix.family === family));
  return {
    prefixes: byFamily.filter(({ length }) => length === 1).flat(),
    notes: byFamily
      .filter(({ length }) => length > 1)
      .map((rows) => rows.map(({ prefix }) => formatCidr(prefix)).join(" and "))
      .map((both) => `${nic.name}: VLAN ${name} has ${both}. Name one in the interface's field ${PREFIXES_FIELD}.`),
  };
}

async function prefixOf(editor: Editor, nic: InterfaceRow, value: unknown): Promise<PrefixRow> {
  const id = isFields(value) && typeof value.id === "number" ? value.id : undefined;
  const text = typeof value === "string" && parseCidr(value) ? value : undefined;
  const rows = id
    ? await editor.list(PREFIXES, { id: [id] })
    : text
      ? await editor.list(PREFIXES, { prefix: [text] })
      : [];
  const [prefix, other] = rows.filter((row) => id ?? suits(nic, row));
  if (prefix && !other) return prefix;
  const problem = other ? "is in several VRFs. Give the interface its VRF." : "is no prefix in NetBox. Correct it.";
  throw new UserError(`${nic.name}: ${PREFIXES_FIELD} has ${show(value)}, which ${problem}`);
}

function suits({ vrf }: InterfaceRow, prefix: PrefixRow): boolean {
  return !vrf || vrf.id === prefix.vrf?.id;
}
