import { z } from "zod";

const diagnosticSchema = z.object({
  severity: z.string(),
  summary: z.string(),
  detail: z.string().default(""),
  address: z.string().optional(),
});

const eventSchema = z.object({
  type: z.string().default("log"),
  // A diagnostic's snippet is left behind: it quotes the configuration, and so perhaps user data.
  diagnostic: diagnosticSchema.optional(),
  hook: z
    .object({
      resource: z.object({ addr: z.string() }),
      action: z.string().optional(),
      elapsed_seconds: z.number().optional(),
    })
    .optional(),
  outputs: z.record(z.string(), z.object({ action: z.string().optional() })).optional(),
  /** The whole state, where OpenTofu could save it nowhere. */
  state: z.unknown().optional(),
});

export type Diagnostic = z.infer<typeof diagnosticSchema>;

/** One line of what `plan -json` and `apply -json` print. */
export type TofuEvent = z.infer<typeof eventSchema>;

/** Undefined for any other line, such as a wrapper script's. */
export function parseEvent(line: string): TofuEvent | undefined {
  try {
    return eventSchema.safeParse(JSON.parse(line)).data;
  } catch {
    return undefined;
  }
}

/** A command of OpenTofu's has failed, for these reasons. */
export class TofuFailure extends Error {
  constructor(readonly errors: readonly Diagnostic[]) {
    super(errors.map(({ summary }) => summary).join("; "));
  }
}
