import type { ImageProgress } from "../../image/progress";

const MIB = 2 ** 20;

/** A line for each step and a bar for each download, on stderr. Off a terminal the bar is a line now and then. */
export async function terminalProgress(verbose: boolean): Promise<ImageProgress & { close(): void }> {
  const { SingleBar } = (await import("cli-progress")).default;
  let bar: InstanceType<typeof SingleBar> | undefined;
  const close = (): void => {
    bar?.stop();
    bar = undefined;
  };
  return {
    close,
    step(description) {
      close();
      process.stderr.write(`${description}\n`);
    },
    transferred(done, total) {
      if (!bar) {
        const format = total ? "  {bar} {percentage}%  {value} of {total} MiB" : "  {value} MiB";
        bar = new SingleBar({ format, noTTYOutput: true, notTTYSchedule: 15_000, gracefulExit: false, linewrap: true });
        bar.start(Math.ceil((total ?? 0) / MIB), 0);
      }
      bar.update(Math.ceil(done / MIB));
    },
    guestOutput(text) {
      if (verbose) process.stderr.write(text);
    },
  };
}
