import type { BlockJson } from "../synthesis";

/** A VM's resource as it is about to be written, with whatever `customize`, overrides and aspects made of it. */
export interface VmBlock extends BlockJson {
  readonly clone?: { readonly template_uuid?: unknown };
  readonly network_interface?: unknown;
  readonly dynamic?: BlockJson;
  readonly lifecycle?: { readonly ignore_changes?: unknown; readonly postcondition?: unknown };
}

/** Whether an existing VM keeps this attribute. It does where that cannot be told. */
export function ignores({ lifecycle }: VmBlock, attribute: string): boolean {
  const ignored = lifecycle?.ignore_changes ?? [];
  return !Array.isArray(ignored) || ignored.includes(attribute);
}

/** Whether the block gives this attribute, plainly or as a dynamic block. */
export function gives(block: VmBlock, attribute: string): boolean {
  return (block[attribute] ?? block.dynamic?.[attribute]) !== undefined;
}

export function withIgnored(block: VmBlock, attributes: readonly string[]): VmBlock {
  const ignored = block.lifecycle?.ignore_changes ?? [];
  if (!Array.isArray(ignored)) return block;
  const added = attributes.filter((attribute) => !ignored.includes(attribute));
  return { ...block, lifecycle: { ...block.lifecycle, ignore_changes: [...(ignored as unknown[]), ...added] } };
}
