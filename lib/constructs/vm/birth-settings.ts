import { type IResolvable, TerraformStack, Token } from "cdktf";
import { Construct } from "constructs";
import type { ITemplate } from "../template";
import { gives, withIgnored, type VmBlock } from "./vm-block";

// Each of these comes with its entry in `ignore_changes`, and only where the block is silent. So it changes no existing
// VM, and whoever sets it on the resource still manages it.

export const TPM_VERSION = "2.0";

/** The provider turns a clone's `vmware.log` off, and turning it on again costs a reboot. */
export function withTemplateLogging(block: VmBlock, template: ITemplate, stack: TerraformStack): VmBlock {
  if (gives(block, "enable_logging")) return block;
  const { logging = true } = template;
  const isHere = Construct.isConstruct(template) && TerraformStack.of(template) === stack;
  const value = typeof logging === "boolean" || isHere ? logging : `\${${orElse(logging, true)}}`;
  return withIgnored({ ...block, enable_logging: value }, ["enable_logging"]);
}

/**
 * Any update deletes a TPM that the block lacks, with its keys. So one that was ever declared stays in the state.
 * @param inherited whether a new VM gets one though none is declared
 */
export function withTpmKept(block: VmBlock, inherited: boolean | IResolvable = false): VmBlock {
  if (gives(block, "vtpm")) return block;
  if (inherited === false) return withIgnored(block, ["vtpm"]);
  const present = inherited === true ? "true" : orElse(inherited, false);
  const vtpm = { for_each: `\${${present} ? [0] : []}`, content: { version: TPM_VERSION } };
  return withIgnored({ ...block, dynamic: { ...block.dynamic, vtpm } }, ["vtpm"]);
}

/** A template in another stack lacks a new output until that stack is applied again. */
function orElse(value: IResolvable, fallback: boolean): string {
  return `try(${Token.asString(value)}, ${fallback})`;
}
