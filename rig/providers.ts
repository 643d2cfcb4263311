import { existsSync, readdirSync } from "node:fs";
import { symlink, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { cached } from "./cache";
import { run } from "./run";
import { tofuBinary } from "./tofu-binary";

/** The versions that the bindings in package.json were generated from. */
export const PROVIDERS = {
  vsphere: { source: "vmware/vsphere", version: "2.15.0" },
  cloudinit: { source: "hashicorp/cloudinit", version: "2.3.7" },
  local: { source: "hashicorp/local", version: "2.6.1" },
};

const USER_MIRROR = join(homedir(), ".terraform.d", "plugins");
const FOLDERS = Object.values(PROVIDERS).map(({ source, version }) => join(source, version));

let installation: Promise<string> | undefined;

/** A folder of unpacked providers, which `tofu init` links to: the user's own if it has them all, else a download. */
export function providerMirror(): Promise<string> {
  if (userHasThemAll()) return Promise.resolve(USER_MIRROR);
  const versions = Object.values(PROVIDERS).map(({ version }) => version);
  return (installation ??= cached(`providers-${versions.join("-")}`, download).then((folder) =>
    join(folder, "mirror"),
  ));
}

/** The mirror has a folder for each registry, and OpenTofu looks only in its own. */
function userHasThemAll(): boolean {
  const registries = existsSync(USER_MIRROR) ? readdirSync(USER_MIRROR) : [];
  const own = registries.find((name) => name.includes("opentofu"));
  return own !== undefined && FOLDERS.every((folder) => existsSync(join(USER_MIRROR, own, folder)));
}

async function download(folder: string): Promise<void> {
  await writeFile(join(folder, "main.tf.json"), JSON.stringify({ terraform: { required_providers: PROVIDERS } }));
  const env = { TF_DATA_DIR: join(folder, "data") };
  await run(await tofuBinary(), ["init", "-input=false", "-no-color"], { cwd: folder, env, timeout: 300_000 });
  await symlink(join(folder, "data", "providers"), join(folder, "mirror"));
}

/** Why the providers cannot be had, or nothing if they can. OpenTofu itself failing is an error, not a reason. */
export async function whyNoProviders(): Promise<string | undefined> {
  await tofuBinary();
  try {
    await providerMirror();
    return undefined;
  } catch (error) {
    const wanted = FOLDERS.map((folder) => `  ${join(USER_MIRROR, "<registry>", folder)}/<os>_<arch>/`).join("\n");
    return `The providers could not be installed.\nAllow OpenTofu's registry, or unpack them in:\n${wanted}\n${String(error)}`;
  }
}
