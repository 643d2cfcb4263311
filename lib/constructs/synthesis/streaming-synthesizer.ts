import { join } from "node:path";
import { Manifest, type IStackSynthesizer, type TerraformStack } from "cdktf";
import { writeJsonFile } from "./json-file";

/**
 * cdktf makes one string of a stack's JSON, and copies it at every level: ten times its size in memory. This lets its
 * synthesizer do all the rest (aspects, validation, the manifest) and write an empty stack, and then writes the real one.
 */
export function streaming(stack: TerraformStack, synthesizer: IStackSynthesizer): IStackSynthesizer {
  return {
    synthesize(session) {
      let json: unknown;
      // An own property comes before the method of any subclass, so what is kept is the final JSON.
      const render = stack.toTerraform.bind(stack) as () => unknown;
      stack.toTerraform = () => ((json = render()), {});
      try {
        synthesizer.synthesize(session);
      } finally {
        Reflect.deleteProperty(stack, "toTerraform");
      }
      // There is none where HCL was asked for.
      if (json) writeJsonFile(join(session.outdir, Manifest.stacksFolder, stack.node.id, "cdk.tf.json"), json);
    },
  };
}
