import { join } from "node:path";
import { Command, Option } from "commander";
import { DEFINITIONS, prepareNetbox, type Definitions, type Preparation } from "../netbox/prepare";
import { ownPackage } from "../own-package";
import { UserError } from "../user-error";
import { readJson } from "./input-file";
import { addNetboxFlags, connectionFrom, type NetboxFlags } from "./netbox-flags";
import { note } from "./output";

interface Flags extends NetboxFlags {
  readonly datastore?: string;
  readonly switch?: string;
  readonly from?: string;
  readonly write?: boolean;
}

const OUTCOMES = { pending: "to be made", written: "made", exists: "exists, and is left as it is" };

const HELP = `
It needs an administrator's token. Each new token is printed once, after its user's name. To get another, delete that
token in NetBox and run this again.

Examples:
  netbox-vsphere prepare
  netbox-vsphere prepare --datastore ssd --switch dvs-prod --write`;

export function prepareCommand(): Command {
  const from = new Option("--from <dir>", "make what the files in this edited copy of examples/netbox define");
  const command = new Command("prepare")
    .description("Make the custom fields, tag, config context, users and tokens that NetBox lacks")
    .option("--datastore <name>", "the config context's datastore, for every VM that names no other")
    .option("--switch <name>", "the config context's distributed switch, likewise")
    .addOption(from.conflicts(["datastore", "switch"]))
    .option("--write", "make them; without it they are only shown");
  return addNetboxFlags(command).addHelpText("after", HELP).action(prepare);
}

async function prepare(flags: Flags): Promise<void> {
  const definitions = flags.from === undefined ? ownDefinitions(flags) : readDefinitions(flags.from);
  const outcomes = new Set<Preparation["outcome"]>();
  const onPreparation = ({ kind, name, outcome, secret }: Preparation): void => {
    outcomes.add(outcome);
    note(`${outcome === "exists" ? " " : "+"} ${kind} ${name}: ${OUTCOMES[outcome]}`);
    if (secret) process.stdout.write(`${name} ${secret}\n`);
  };
  await prepareNetbox({ ...connectionFrom(flags), definitions, write: flags.write, onPreparation });
  if (outcomes.has("pending")) note("Nothing was changed. Add --write to make these.");
}

/** The example's datastore and switch would apply to every VM, so they give way to the user's, or to none. */
function ownDefinitions(flags: Flags): Definitions {
  const definitions = readDefinitions(join(ownPackage().root, "examples", "netbox"));
  const data = { vsphere: { vmware_datastore: flags.datastore, vmware_switch: flags.switch } };
  return { ...definitions, "config-contexts": definitions["config-contexts"].map((context) => ({ ...context, data })) };
}

function readDefinitions(folder: string): Definitions {
  const lists = Object.entries(DEFINITIONS).map(([kind, schema]) => {
    const file = join(folder, `${kind}.json`);
    const { data, error } = schema.safeParse(readJson(file));
    if (data) return [kind, data];
    const problems = error.issues.map(({ path, message }) => `${path.join(".") || "the top"}: ${message}`);
    throw new UserError(`${file} is not a list of ${kind} (${problems.join("; ")}). Compare it with the package's.`);
  });
  return Object.fromEntries(lists) as Definitions;
}
