import type { ImageJobOptions } from "../../image/progress";
import { ExitCode } from "../exit-code";
import { terminalProgress } from "./terminal-progress";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs a long job with progress on stderr. Ctrl-C aborts it, and the command ends only once the job has tidied up. */
export async function runJob(
  job: (options: Required<ImageJobOptions>) => Promise<void>,
  { verbose = false }: { readonly verbose?: boolean } = {},
): Promise<void> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort();
  const progress = await terminalProgress(verbose);
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    await job({ signal: controller.signal, progress });
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    progress.step("Interrupted. No result was written.");
    process.exitCode = ExitCode.interrupted;
  } finally {
    progress.close();
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}
