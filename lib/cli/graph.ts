import { Command, Option } from "commander";
import { vmsOf } from "./app/inspection";
import { note } from "./output";
import { addProjectFlags, inspect, warnOfProblems, type ProjectFlags } from "./project-flags";
import { DETAILS, diagramOf, type Detail } from "./views/diagram";
import { mermaid, overMermaidLimits } from "./views/mermaid";
import { chooseNodes, topologyOf, type Choice } from "./views/topology";

interface Flags extends ProjectFlags, Choice {
  readonly detail?: Detail;
  readonly markdown?: boolean;
}

const HELP = `
Detail, by default the first that stays readable:
  vms       a box for each VM
  groups    a box for the VMs of a cluster that are on the same networks
  clusters  a box for each cluster, with its number of VMs on each network
  switches  the same, with a box for each switch in place of its networks

Examples:
  netbox-vsphere graph --markdown > fleet.md
  netbox-vsphere graph inventory.json --cluster prod --detail vms`;

export function graphCommand(): Command {
  const command = new Command("graph").description("Draw clusters, switches, networks and VMs as a Mermaid diagram");
  return addProjectFlags(command)
    .addOption(new Option("--detail <level>", "what a box stands for").choices(DETAILS))
    .option("--cluster <name>", "draw only the VMs of this cluster or standalone host")
    .option("--network <name>", "draw only the VMs on this network")
    .option("--markdown", "put it in a code block, which GitHub and GitLab draw")
    .addHelpText("after", HELP)
    .action(graph);
}

async function graph(file: string | undefined, flags: Flags): Promise<void> {
  const inspection = await inspect(file, flags);
  const diagram = diagramOf(chooseNodes(topologyOf(vmsOf(inspection)), flags), flags.detail);
  const text = mermaid(diagram);
  process.stdout.write(flags.markdown ? `\`\`\`mermaid\n${text}\`\`\`\n` : text);
  if (!flags.detail && diagram.detail !== "vms") note(`Drawn with --detail ${diagram.detail}, to stay readable.`);
  if (overMermaidLimits(diagram, text)) {
    note("Warning: this is more than Mermaid draws by default. Narrow it with --cluster, --network or --detail.");
  }
  warnOfProblems(inspection);
}
