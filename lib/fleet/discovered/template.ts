import { DISCOVER_AGAIN } from "../../inventory/running/match";
import { wholeGiB } from "../../inventory/running/sizes";
import type { DiscoveredVm, Discovery } from "../../vcenter/discovery";
import { storedName } from "../../vsphere-name";
import type { Draft } from "../draft";
import { isLeaving } from "../disk-slots";
import { datacenterCalled, unknownName } from "./names";

/** Checks the templates that are given by name. Many VMs share each. */
export class TemplateChecks {
  private readonly found = new Map<string, DiscoveredVm | string[]>();

  constructor(private readonly discovery: Discovery) {}

  problemsOf(draft: Draft, name: string, hasCloudInit: boolean): string[] {
    const datacenter = datacenterCalled(this.discovery, draft.placement.datacenter)?.name;
    if (datacenter === undefined) return [];
    const key = `${datacenter}\0${name}`;
    const template = this.found.get(key) ?? this.find(datacenter, name);
    this.found.set(key, template);
    if (Array.isArray(template)) return template;
    // A VM that exists owes nothing to what its template has become.
    return draft.spec.running ? [] : cloneProblems(draft, template, hasCloudInit);
  }

  /** The provider clones an ordinary VM too. */
  private find(datacenter: string, name: string): DiscoveredVm | string[] {
    const { templates, vms, libraryItems } = this.discovery;
    const isThere = (vm: DiscoveredVm): boolean => vm.datacenter === datacenter || name.startsWith("/");
    const tail = name.replace(/^\//, "").split("/").map(storedName).join("/");
    const [template, other] = [...templates, ...vms].filter((vm) => isThere(vm) && vm.path.endsWith(`/${tail}`));
    if (template && other && !name.includes("/")) {
      return [`the template "${name}" could be ${template.path} or ${other.path}. Give its path in \`templates\`.`];
    }
    if (template) return template;
    const item = libraryItems.find((one) => one.name === name);
    if (!item) return unknownName("template", name, templates.filter(isThere), datacenter);
    return [
      `the template "${name}" is an item of the content library ${item.library}, which cannot be given by name. ` +
        `Give \`Template.fromAttributes\` its id, ${item.id}.`,
    ];
  }
}

function cloneProblems({ disks }: Draft, template: DiscoveredVm, hasCloudInit: boolean): string[] {
  const sizes = disks.flatMap((disk) => (disk.spec && !isLeaving(disk) ? disk.spec.sizeGiB : []));
  const problems = template.disks.map(wholeGiB).flatMap((least, index) => {
    const [size, subject] = [sizes[index], index === 0 ? "boot disk" : `disk ${index + 1}`];
    if (size === undefined) return `it lacks ${subject} of its template ${template.name}. Add one of ${least} GB.`;
    if (size >= least) return [];
    return `its ${subject} is smaller than that of its template ${template.name}. Make it ${least} GB or more.`;
  });
  if (hasCloudInit && template.vApp?.properties.length) {
    problems.push(
      `its template ${template.name} has vApp properties, so cloud-init would read those and never its guestinfo. ` +
        `Turn the template's vApp options off, and ${DISCOVER_AGAIN}.`,
    );
  }
  return problems;
}
