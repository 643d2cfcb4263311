import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cached } from "./cache";
import { onPath } from "./prerequisites";
import { run } from "./run";

const VERSION = "1.12.6";
const COMMAND = "github.com/opentofu/opentofu/cmd/tofu";

// `go install` refuses a module that replaces a dependency, so ours repeats OpenTofu's replacement.
const GO_MOD = `module tofu

go 1.26.6

tool ${COMMAND}

require github.com/opentofu/opentofu v${VERSION}

replace github.com/hashicorp/hcl/v2 => github.com/opentofu/hcl/v2 v2.20.2-0.20251021132045-587d123c2828
`;

/** The `tofu` on PATH, or else one built from its Go module. */
export async function tofuBinary(): Promise<string> {
  return onPath("tofu") ?? join(await cached(`tofu-${VERSION}`, build), "tofu");
}

async function build(folder: string): Promise<void> {
  await writeFile(join(folder, "go.mod"), GO_MOD);
  await run("go", ["build", "-mod=mod", "-o", "tofu", COMMAND], { cwd: folder });
}
