import { CustomAttribute } from "@cdktf/provider-vsphere/lib/custom-attribute";
import { DataVsphereCustomAttribute } from "@cdktf/provider-vsphere/lib/data-vsphere-custom-attribute";
import { DataVsphereTag } from "@cdktf/provider-vsphere/lib/data-vsphere-tag";
import { DataVsphereTagCategory } from "@cdktf/provider-vsphere/lib/data-vsphere-tag-category";
import { Folder } from "@cdktf/provider-vsphere/lib/folder";
import { Tag } from "@cdktf/provider-vsphere/lib/tag";
import { TagCategory } from "@cdktf/provider-vsphere/lib/tag-category";
import { DefaultTokenResolver, StringConcat, Token, Tokenization } from "cdktf";
import type { Construct } from "constructs";
import { joined, type Blueprint } from "../../fleet/blueprint";
import { ExistingInVcenter } from "../../fleet/discovered/existing";
import { identifier } from "../../fleet/identifier";
import type { SettledFleet } from "../../fleet/settle";
import { segmentsOf } from "../../vsphere-name";
import { datacenterId } from "../lookup";
import { Blocks, forgetBlock } from "../synthesis";
import { literal } from "../text/literal";
import type { ExistingObjects, FleetProps } from "./fleet-props";
import type { Naming } from "./naming";

// A VM leaves an object before that object goes.
const lifecycle = { createBeforeDestroy: true };

/** How one VM refers to the objects that it shares. */
export interface SharedReferences {
  readonly dependsOn?: readonly string[];
  readonly tagIds?: readonly string[];
  readonly customAttributes?: Readonly<Record<string, string>>;
}

/** The folders, tags and custom attributes that a fleet's VMs share: made once, or found where they exist. */
export class SharedObjects {
  private readonly made = new Map<string, string | undefined>();
  private readonly inVcenter: ExistingInVcenter;

  constructor(
    private readonly scope: Construct,
    private readonly naming: Naming,
    private readonly props: FleetProps,
    private readonly existing: ExistingObjects = {},
  ) {
    this.inVcenter = new ExistingInVcenter(props.inventory.discovered?.vcenter);
    // These follow from the props alone. Deleting one, because the input has no VM, would strip it from every VM.
    if (props.vsphereTags) this.categoryId();
    for (const name of Object.keys(props.customAttributes ?? {})) this.attributeId(name);
  }

  for({ placement: { datacenter = "", folder }, tags, attributes, options }: Blueprint): SharedReferences {
    const madeFolder = folder && this.folder(datacenter, segmentsOf(folder));
    return {
      dependsOn: madeFolder ? [madeFolder] : undefined,
      tagIds: joined(
        tags?.map((name) => this.tagId(name)),
        options.tagIds,
      ),
      customAttributes:
        attributes && Object.fromEntries(attributes.map(([name, value]) => [this.attributeId(name), value])),
    };
  }

  /** A held VM's objects stay too, but none is looked up: its name may be the very slip. */
  makeFor({ blueprints, held, forgotten }: Pick<SettledFleet, "blueprints" | "held" | "forgotten">): void {
    for (const blueprint of blueprints) this.for(blueprint);
    const { datacenter, placement } = this.props;
    const known = new Set([datacenter, placement?.datacenter, ...blueprints.map((vm) => vm.placement.datacenter)]);
    for (const {
      placement: { datacenter, folder },
      tags = [],
    } of held) {
      if (folder && datacenter && known.has(datacenter)) this.folder(datacenter, segmentsOf(folder));
      if (!this.existing.tags) for (const name of tags) this.tagId(name);
    }
    // Deleting a tag would take it from a VM that is to stay as it is.
    const leftBehind = forgotten.flatMap(({ sketch }) => sketch ?? []);
    if (!this.existing.tags) for (const name of leftBehind.flatMap(({ tags = [] }) => tags)) this.tagId(name);

    // No folder can be deleted with a VM in it. So these are let go of, once none of the fleet's own VMs needs them.
    const listed = typeof this.existing.folders === "object" ? this.existing.folders : [];
    const occupied = [
      ...leftBehind.map(({ placement }) => placement),
      ...[...known].flatMap((datacenter) => listed.map((folder) => ({ datacenter, folder }))),
    ];
    for (const { datacenter, folder = "" } of occupied) {
      const names = segmentsOf(folder);
      if (datacenter && names.length > 0) this.folder(datacenter, names, true);
    }
  }

  /**
   * The address of the folder, if this fleet makes it.
   * @param isLetGo whether to take it as existing, unless it has been made by now
   */
  private folder(datacenter: string, names: readonly string[], isLetGo = false): string | undefined {
    const path = names.join("/");
    const references = names.map((name) => this.folderReference(name));
    if (references.at(-1)) return undefined;
    const { folders = false } = this.existing;
    const isListed =
      typeof folders === "boolean"
        ? folders
        : folders.some((known) => `${segmentsOf(known).join("/")}/`.startsWith(`${path}/`));
    const exists = isLetGo || isListed || this.inVcenter.hasFolder(datacenter, path);
    // A token's own text changes from one synthesis to the next.
    const stableNames = names.map((name, depth) => references[depth] ?? name);
    return this.once("vsphere_folder", ["folder", datacenter, ...stableNames], exists, (parts) => {
      const parent = names.length > 1 ? this.folder(datacenter, names.slice(0, -1), isLetGo) : undefined;
      if (exists) return undefined;
      const { provider } = this.props;
      const config = {
        path: literal(path),
        type: "vm",
        datacenterId: datacenterId(this.scope, { datacenter, provider }),
      };
      const folder = this.naming.pin(parts, (id) => new Folder(this.scope, id, { ...config, provider, lifecycle }));
      folder.dependsOn = parent ? [parent] : undefined;
      return `vsphere_folder.${folder.friendlyUniqueId}`;
    });
  }

  /** What a token stands for, if that is a folder which the app makes or finds itself. */
  private folderReference(name: string): string | undefined {
    if (!Token.isUnresolved(name)) return undefined;
    const resolver = new DefaultTokenResolver(new StringConcat());
    const expression = String(Tokenization.resolve(name, { scope: this.scope, preparing: false, resolver }));
    return /^\$\{(data\.)?vsphere_folder\.[^}]+\}$/.test(expression) ? expression : undefined;
  }

  private tagId(name: string): string {
    const exists = this.existing.tags === true || this.inVcenter.hasTag(this.category, name);
    return this.once("vsphere_tag", ["tag", this.category, name], exists, (parts) => {
      const config = { name: literal(name), categoryId: this.categoryId(), provider: this.props.provider };
      return this.naming.pin(parts, (id) =>
        exists ? new DataVsphereTag(this.scope, id, config) : new Tag(this.scope, id, { ...config, lifecycle }),
      ).id;
    });
  }

  private get category(): string {
    return this.props.vsphereTags?.category ?? "";
  }

  private categoryId(): string {
    const exists = this.existing.tags === true || this.inVcenter.hasCategory(this.category);
    return this.once("vsphere_tag_category", ["tag-category", this.category], exists, (parts) => {
      const config = { name: literal(this.category), provider: this.props.provider };
      const shape = { cardinality: "MULTIPLE", associableTypes: ["VirtualMachine"], lifecycle };
      return this.naming.pin(parts, (id) =>
        exists
          ? new DataVsphereTagCategory(this.scope, id, config)
          : new TagCategory(this.scope, id, { ...config, ...shape }),
      ).id;
    });
  }

  private attributeId(name: string): string {
    const { customAttributes = false } = this.existing;
    const isListed = typeof customAttributes === "boolean" ? customAttributes : customAttributes.includes(name);
    const exists = isListed || this.inVcenter.hasAttribute(name);
    return this.once("vsphere_custom_attribute", ["attribute", name], exists, (parts) => {
      const config = { name: literal(name), provider: this.props.provider };
      return this.naming.pin(parts, (id) =>
        exists
          ? new DataVsphereCustomAttribute(this.scope, id, config)
          : new CustomAttribute(this.scope, id, { ...config, managedObjectType: "VirtualMachine", lifecycle }),
      ).id;
    });
  }

  private once<T extends string | undefined>(
    type: string,
    parts: string[],
    exists: boolean,
    make: (parts: string[]) => T,
  ): T {
    const id = identifier(...parts);
    if (!this.made.has(id)) {
      this.made.set(id, make(parts));
      // It may be one that this fleet made before it was called existing.
      const removed = [forgetBlock(`${type}.${this.naming.prefix}${id}`)];
      if (exists) new Blocks(this.scope, `${id} exists`, () => ({ removed }));
    }
    return this.made.get(id) as T;
  }
}
