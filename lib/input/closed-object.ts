import { z } from "zod";
import { didYouMean } from "./spelling";

/** An object of optional keys, which suggests the right name for an unknown key. */
export function closed(shape: z.ZodRawShape): z.ZodType {
  const known = Object.keys(shape);
  return z
    .strictObject(shape, {
      error: (issue) =>
        issue.code === "unrecognized_keys"
          ? issue.keys
              .map((key) => `"${key}" is unknown.${didYouMean(key, known) || ` Use ${known.join(", ")}.`}`)
              .join(" ")
          : undefined,
    })
    .partial();
}
