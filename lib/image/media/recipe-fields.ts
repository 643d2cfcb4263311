import { z } from "zod";
import type { PartitionSize } from "../../../templates/media/installer-recipe";
import { sshKeyProblem } from "../../input/ssh-key";

export function matching(pattern: RegExp, expectation: string): z.ZodString {
  const message = `must be ${expectation}`;
  return z.string(message).regex(pattern, message);
}

export const packageName = matching(/^\w[\w.+@/-]*$/, "a package's name or origin, such as sudo or security/sudo");

/** The kernel drops a longer loader variable. */
export const LONGEST_HOSTNAME = 127;
export const hostname = matching(/^[a-z\d][a-z\d.-]*$/i, "a host name").max(LONGEST_HOSTNAME);

export const sshKey = z
  .string()
  .trim()
  .superRefine((line, context) => {
    const problem = sshKeyProblem(line);
    if (problem) context.addIssue(problem);
  });

export const passwordHash = matching(
  /^\$6\$(?:rounds=\d{4,6}\$)?[\da-zA-Z./]{1,16}\$[\da-zA-Z./]{86}$/,
  "a SHA-512 hash, as `openssl passwd -6` prints it",
);

export const scriptText = z.string().refine((text) => !text.includes("\0"), "must be text, without NUL characters");

/** It ends up in the image, so it must hold no secret. */
export const publicUrl = matching(
  /^(?:https?|ftp):\/\/[\w.:[\]-]+(?:\/[\w.:~%+/-]*)?$/,
  "a URL with no login or query",
);

export const partitionSize = z.custom<PartitionSize>(
  (value) => typeof value === "string" && /^[1-9]\d*[MGT]$/i.test(value),
  "must be a whole number and M, G or T, such as 2G",
);

export const swapSize = z.union([z.literal(false), partitionSize], "must be a size such as 2G, or false");
