import { z } from "zod";
import { imageMakeVariables } from "../../../templates/media/release-conf";
import type { ReleaseRecipe } from "../../../templates/media/release-recipe";
import { matching, packageName, partitionSize, publicUrl, swapSize } from "./recipe-fields";

const UNREPEATABLE = ["NO_CLEAN", "WITHOUT_CLEAN", "META_MODE", "WITH_META_MODE", "WITHOUT_REPRODUCIBLE_BUILD"];
const RESERVED = Object.keys(imageMakeVariables({ filesystem: "ufs", packageRepository: { url: "" } }));

const makeVariables = z.record(z.string(), matching(/^(?:.*[^\\\n\r])?$/, 'one line of text, such as "yes"'));

export const releaseSchema: z.ZodType<ReleaseRecipe> = z
  .strictObject({
    commit: matching(/^[\da-f]{40}$/, "all 40 digits of a commit, as `git rev-parse TAG^{commit}` prints them"),
    repository: matching(
      /^(?!https?:\/\/[^/]*@)(?!\w+:\/\/[^/]*:[^/]*@)[\w/][!-~]*$/,
      "a git URL or an absolute path. It is recorded in the image, so leave any login to git's credential helper",
    ).optional(),
    name: matching(/^\w[\w.-]*$/, "a file name of letters, digits, dots and dashes").optional(),
    filesystem: z.enum(["zfs", "ufs"]).optional(),
    size: partitionSize.optional(),
    swap: swapSize.optional(),
    kernelConfig: matching(/(?:^|[/\\])\w[\w.-]*$/, "a path that ends in the kernel's name, such as ./WEB").optional(),
    patches: z.array(z.string().min(1)).optional(),
    srcConf: makeVariables.optional(),
    makeConf: makeVariables.optional(),
    packages: z.array(packageName).optional(),
    services: z.array(matching(/^\w+$/, "the name of a service, without _enable")).optional(),
    packageRepository: z
      .strictObject({
        url: publicUrl,
        publicKey: matching(/^\s*-----BEGIN PUBLIC KEY-----/, "the PEM text of a public key").optional(),
      })
      .optional(),
    reproducible: z.boolean().optional(),
    // release.sh quotes none of its paths.
    workFolder: matching(/^(?:\/\w[\w.-]*)+$/, "an absolute path without spaces, such as /scratch/build").optional(),
  })
  .superRefine((recipe, context) => {
    if (recipe.reproducible && !recipe.packageRepository) {
      const message = "a reproducible build needs packages that never change, such as FreeBSD's release_N repository.";
      context.addIssue({ code: "custom", path: ["packageRepository"], message });
    }
    for (const file of ["srcConf", "makeConf"] as const) {
      for (const name of Object.keys(recipe[file] ?? {})) {
        const message = variableProblem(name, recipe);
        if (message) context.addIssue({ code: "custom", path: [file, name], message });
      }
    }
  });

function variableProblem(name: string, { reproducible }: ReleaseRecipe): string | undefined {
  if (!/^\w[\w.]*[+?]?$/.test(name)) return "is not the name of a make variable.";
  const bare = name.replace(/[+?]$/, "");
  if (RESERVED.includes(bare)) return "is set by the build itself. Remove it.";
  if (reproducible && UNREPEATABLE.includes(bare)) return "defeats a reproducible build. Remove it.";
  return undefined;
}
