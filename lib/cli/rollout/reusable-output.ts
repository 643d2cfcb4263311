import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { REUSE_VARIABLE, type PartitionDigests } from "../../fleet/partitions/reuse";
import { MANIFEST_FILE } from "../../tofu/manifest";
import { readCacheFile, writeCacheFile } from "../../tofu/partial/cache-folder";
import { digestOf } from "../../tofu/partial/digest";

const FILE = "synthesis.json";
const FORMAT = { format: "netbox-vsphere-synthesis", version: 1 } as const;
const CODE = /\.[cm]?[jt]sx?$|^(package(-lock)?|cdktf|tsconfig)\.json$|^(yarn\.lock|pnpm-lock\.yaml|\.env)$/;
/** What differs from one command to the next in the same shell. */
const PASSING_VARIABLE = /^(_|PWD|OLDPWD|INIT_CWD|SHLVL|COLUMNS|LINES|npm_.*)$/;

const manifestEntry = z.looseObject({ synthesizedStackPath: z.string() });
const manifestSchema = z.looseObject({ stacks: z.record(z.string(), manifestEntry) });
const fileSchema = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  /** A digest of the project's code and of the environment. */
  app: z.string(),
  partitions: z.record(z.string(), z.object({ input: z.string(), file: z.string(), manifest: manifestEntry })),
});
type Partitions = z.infer<typeof fileSchema>["partitions"];

/** The partitions that an earlier command synthesized, with this very code, and whose files nobody has touched since. */
export class ReusableOutput {
  private readonly app: string;
  private readonly offered: Partitions;
  private readonly exchange: string;

  constructor(
    private readonly project: string,
    private readonly outdir: string,
    { scratch, isWanted }: { readonly scratch: string; readonly isWanted: boolean },
  ) {
    const environment = Object.entries(process.env).filter(([name]) => !PASSING_VARIABLE.test(name));
    this.app = digestOf(JSON.stringify([codeIn(project, outdir), environment.sort()]));
    const earlier = isWanted ? readCacheFile(project, FILE, fileSchema) : undefined;
    const partitions = Object.entries(earlier?.app === this.app ? earlier.partitions : {});
    this.offered = Object.fromEntries(partitions.filter(([, { file, manifest }]) => file === this.stampOf(manifest)));
    this.exchange = join(scratch, "partitions.jsonl");
    const digests = Object.entries(this.offered).map(([stack, { input }]) => [stack, input]);
    writeFileSync(this.exchange, JSON.stringify(Object.fromEntries(digests)));
  }

  /** Makes the offer to the app. */
  get environment(): NodeJS.ProcessEnv {
    return { [REUSE_VARIABLE]: this.exchange };
  }

  /** After a synthesis that succeeded: lists the partitions that it left out in its manifest, and notes all for the next. */
  complete(): void {
    const reports = readFileSync(this.exchange, "utf8").split("\n").slice(1);
    const digests = reports.flatMap((line) => Object.entries(JSON.parse(line) as PartitionDigests));
    if (digests.length === 0) return;

    const file = join(this.outdir, MANIFEST_FILE);
    const manifest = manifestSchema.parse(JSON.parse(readFileSync(file, "utf8")));
    const partitions: Partitions = {};
    for (const [stack, input] of digests) {
      const entry = manifest.stacks[stack] ?? this.offered[stack]?.manifest;
      if (!entry) continue;
      manifest.stacks[stack] = entry;
      partitions[stack] = { input, file: this.stampOf(entry), manifest: entry };
    }
    writeFileSync(file, JSON.stringify(manifest, undefined, 2));
    writeCacheFile(this.project, FILE, { ...FORMAT, app: this.app, partitions });
  }

  private stampOf({ synthesizedStackPath }: z.infer<typeof manifestEntry>): string {
    return stampOf(join(this.outdir, synthesizedStackPath));
  }
}

function codeIn(folder: string, outdir: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return CODE.test(entry.name) ? `${path} ${stampOf(path)}` : [];
    return /^(\.|node_modules$)/.test(entry.name) || path === outdir ? [] : codeIn(path, outdir);
  });
}

function stampOf(file: string): string {
  if (!existsSync(file)) return "missing";
  const { size, ctimeNs } = statSync(file, { bigint: true });
  return `${size} ${ctimeNs}`;
}
