import { readFile } from "node:fs/promises";
import { Command, InvalidArgumentError } from "commander";
import { linksOf, withoutLength } from "../../../templates/links";
import type { RescueRecipe } from "../../../templates/media/rescue";
import { cannotRead } from "../../image/download/location";
import { buildRescueIso, writeRescueConfig } from "../../image/media/rescue-media";
import { decodeText } from "../../image/text-file";
import { sshKeyProblem } from "../../input/ssh-key";
import { UserError } from "../../user-error";
import { findVm, throwIfUnloaded } from "../app/inspection";
import { inspectProject, type ProjectOptions } from "../app/project";
import { runJob } from "./job";
import { addVerificationFlags, collect, signatureOf, type VerificationFlags } from "./verification-flags";
import { rescueOf } from "./vm-rescue";

interface Flags extends Omit<ProjectOptions, "guestOf">, VerificationFlags {
  readonly iso?: string;
  readonly sshKey?: string[];
  readonly passwordHash?: string;
  readonly mac?: Map<string, string>;
  readonly out?: string;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  netbox-vsphere image rescue db1 --iso mfsbsd-14.2-RELEASE-amd64.iso --checksum SHA256SUMS
  netbox-vsphere image rescue 2041 --ssh-key ~/.ssh/id_ed25519.pub`;

export function rescueCommand(): Command {
  const command = new Command("rescue")
    .description("Make mfsBSD come up at one VM's addresses: as an ISO, or as configuration for a build of your own")
    .argument("<vm>", "its NetBox id or name")
    .option("--project <folder>", "the folder with cdktf.json (default: here or above)")
    .option("--inventory <path>", "given to the app as INVENTORY")
    .option("--mac <interface=MAC>", "a NIC's MAC, for a VM that the fleet did not build (repeatable)", addMac)
    .optionsGroup("Login:")
    .option("--ssh-key <file>", "public keys for root, beside those of the VM's administrators (repeatable)", collect)
    .option("--password-hash <hash>", "from `openssl passwd -6` (default: a random password, in <out>.password)")
    .optionsGroup("Source:")
    .option("--iso <location>", "URL or path of the mfsBSD ISO to remaster (default: write only configuration)");
  return addVerificationFlags(command)
    .optionsGroup("Output:")
    .option("--out <path>", "(default: images/rescue-vm-<id>, with .iso for an ISO)")
    .option("--json", "print {path, passwordFile, addresses}, not only the path")
    .addHelpText("after", EXAMPLES)
    .action(rescue);
}

async function rescue(idOrName: string, flags: Flags): Promise<void> {
  const { iso, checksum, allowUnverified, cache: cacheFolder, sshKey = [], mac = new Map<string, string>() } = flags;
  const addedKeys = (await Promise.all(sshKey.map(readKeys))).flat();
  const { fleet, vm } = findVm(await inspectProject({ ...flags, guestOf: idOrName }), idOrName);
  throwIfUnloaded(fleet);
  const own = rescueOf(vm, mac);
  const sshKeys = [...new Set([...(own.sshKeys ?? []), ...addedKeys])];
  const recipe: RescueRecipe = { ...own, sshKeys, rootPasswordHash: flags.passwordHash };
  const output = flags.out ?? `images/rescue-vm-${vm.spec.id}${iso ? ".iso" : ""}`;

  await runJob(async (job) => {
    const download = { checksum, signature: signatureOf(flags), allowUnverified, cacheFolder, ...job };
    const { passwordFile } = await (iso
      ? buildRescueIso(recipe, { source: iso, output, ...download })
      : writeRescueConfig(recipe, { output }));
    const addresses = linksOf(recipe.host).flatMap((link) => (link.addresses ?? []).map(withoutLength));
    const advice = [
      `mfsBSD will be at ${addresses.join(", ") || "the address that the network gives it"}.`,
      sshKeys.length > 0 ? "Root logs in by SSH key, or by password on the console." : "Root logs in by password.",
      passwordFile && `The password is in ${passwordFile}`,
      iso
        ? "Upload the ISO, and name it in the fleet:"
        : "Build mfsBSD with these files in conf/, then add to the fleet:",
      `  rescue: { ${vm.spec.id}: { datastore: "<datastore>", path: "<the ISO's path on it>" } }`,
    ];
    job.progress.step(advice.filter(Boolean).join("\n"));
    const result = { path: output, passwordFile, addresses };
    process.stdout.write(`${flags.json ? JSON.stringify(result, undefined, 2) : output}\n`);
  });
}

async function readKeys(file: string): Promise<string[]> {
  const lines = decodeText(await readFile(file).catch(cannotRead(file)), file).split("\n");
  const keys = lines.map((line) => line.trim()).filter((line) => line !== "" && !line.startsWith("#"));
  const problem = keys.length === 0 ? "is empty." : keys.map(sshKeyProblem).find(Boolean);
  if (problem) throw new UserError(`${file} ${problem}`);
  return keys;
}

function addMac(text: string, earlier = new Map<string, string>()): Map<string, string> {
  const [, name, mac] = /^(.+)=(.+)$/.exec(text) ?? [];
  if (!name || !mac) throw new InvalidArgumentError("Write it as vmx0=00:50:56:9a:12:34.");
  return earlier.set(name, mac);
}
