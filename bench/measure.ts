import { run, type RunOptions } from "../rig/run";

export interface Usage {
  readonly seconds: number;
  readonly peakMiB: number;
}

export async function timed<T>(work: () => Promise<T>): Promise<{ seconds: number; result: T }> {
  const start = performance.now();
  const result = await work();
  return { seconds: (performance.now() - start) / 1000, result };
}

/** Runs a script in a Node of its own, from start to exit. */
export async function measureNode(script: string, args: readonly string[], options?: RunOptions): Promise<Usage> {
  const reportPeak = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
  const { seconds, result } = await timed(() =>
    run(process.execPath, ["--import", reportPeak, script, ...args], options),
  );
  return { seconds, peakMiB: Number(result.trim().split("\n").at(-1)) / 1024 };
}

/**
 * The most that a script holds at once, with garbage collected before each look. For a short run the peak of the process
 * tells little, since it moves in the steps by which V8 grows its heap.
 */
export async function peakHeldMiB(script: string, args: readonly string[], options?: RunOptions): Promise<number> {
  const watch = `
    let peak = 0;
    const look = () => {
      gc();
      const { heapUsed, external } = process.memoryUsage();
      peak = Math.max(peak, heapUsed + external);
    };
    setInterval(look, 10).unref();
    process.on("exit", () => console.log(peak));`;
  const watcher = `data:text/javascript,${encodeURIComponent(watch)}`;
  const printed = await run(process.execPath, ["--expose-gc", "--import", watcher, script, ...args], options);
  return Number(printed.trim().split("\n").at(-1)) / 2 ** 20;
}

/** Runs each in turn, round after round, and keeps the fastest run of each: a shared machine only ever adds time. */
export async function bestOf<K extends string, T extends { readonly seconds: number }>(
  rounds: number,
  contenders: Record<K, () => Promise<T>>,
): Promise<Record<K, T>> {
  const best: Partial<Record<K, T>> = {};
  for (let round = 0; round < rounds; round++) {
    for (const name of Object.keys(contenders) as K[]) {
      const result = await contenders[name]();
      if (result.seconds < (best[name]?.seconds ?? Infinity)) best[name] = result;
    }
  }
  return best as Record<K, T>;
}
