import { Annotations, TerraformStack, Tokenization } from "cdktf";
import { Construct } from "constructs";
import { singleton } from "../singleton";
import { SETTLED_AT_BIRTH } from "./lifecycle";
import type { VmProps } from "./vm-props";
import type { VmResource } from "./vm-resource";

const NAMED_VMS = 3;

/** The props that manage what would otherwise be left alone. */
const PROPS: Readonly<Record<string, string>> = {
  annotation: "note",
  tags: "tagIds",
  custom_attributes: "customAttributes",
  folder: "placement.folder",
};

interface Watched {
  readonly resource: VmResource;
  readonly props: VmProps;
  /** What the library gave each ignored attribute, where it gave one. */
  readonly given: ReadonlyMap<string, unknown>;
}

/** Warns where `customize` or an aspect has set an attribute that existing VMs ignore. */
export class IgnoredEdits extends Construct {
  static of(scope: Construct): IgnoredEdits {
    const stack = TerraformStack.of(scope);
    return singleton(stack, "netbox-vsphere-ignored-edits", (id) => new IgnoredEdits(stack, id));
  }

  private readonly watched: Watched[] = [];
  private readonly warned = new Set<string>();

  private constructor(stack: TerraformStack, id: string) {
    super(stack, id);
    // Validation is the one step between the aspects and the collection of warnings.
    this.node.addValidation({ validate: () => (this.warn(), []) });
  }

  watch(resource: VmResource, props: VmProps): void {
    const values = editableAttributes(resource).map((name) => [name, valueOf(resource, name)] as const);
    this.watched.push({ resource, props, given: new Map(values.filter(([, value]) => value !== undefined)) });
  }

  private warn(): void {
    const edited = new Map<string, string[]>();
    for (const { resource, props, given } of this.watched) {
      for (const attribute of editableAttributes(resource)) {
        const isEdited =
          resource.overridden.includes(attribute) || valueOf(resource, attribute) !== given.get(attribute);
        if (!isEdited || props.ignoreChanges?.includes(attribute)) continue;
        edited
          .set(attribute, edited.get(attribute) ?? [])
          .get(attribute)
          ?.push(props.name);
      }
    }
    for (const [attribute, names] of edited) {
      if (!this.warned.has(attribute)) Annotations.of(this).addWarning(warning(attribute, names));
      this.warned.add(attribute);
    }
  }
}

function editableAttributes({ lifecycle }: VmResource): string[] {
  const ignored = lifecycle?.ignoreChanges;
  return Array.isArray(ignored)
    ? ignored.filter((name) => !name.includes("[") && !SETTLED_AT_BIRTH.includes(name))
    : [];
}

/** A block reads as a new object each time, so what is compared is its text. */
function valueOf(resource: VmResource, attribute: string): unknown {
  const key = attribute.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  const value: unknown = Reflect.get(resource, `${key}Input`);
  return typeof value === "object" && !Tokenization.isResolvable(value) ? JSON.stringify(value) : value;
}

function warning(attribute: string, names: readonly string[]): string {
  const more = names.length > NAMED_VMS ? ` and ${names.length - NAMED_VMS} more` : "";
  const prop = PROPS[attribute];
  return (
    `\`${attribute}\` is set on the resource of ${names.slice(0, NAMED_VMS).join(", ")}${more}, but a VM that exists ` +
    `ignores it. To manage it, ${prop ? `give the prop \`${prop}\`, or ` : ""}take it out of ` +
    "`resource.lifecycle.ignoreChanges`. If it is meant for new VMs only, list it in the prop `ignoreChanges`."
  );
}
