import { Command } from "commander";
import { type OfficialImage, officialImages } from "../../image/source/catalogue";

export function listCommand(): Command {
  return new Command("list")
    .description("Show the official images that `image build` knows by name")
    .option("--json", "print each image's URLs and signing key")
    .addHelpText("after", "\nExample:\n  netbox-vsphere image list")
    .action(({ json }: { readonly json?: boolean }) => {
      const images = officialImages();
      process.stdout.write(`${json ? JSON.stringify(images, undefined, 2) : table(images)}\n`);
    });
}

function table(images: readonly OfficialImage[]): string {
  const rows = images.map((image) => [image.name, proof(image), image.site] as const);
  return [["NAME", "VERIFIED BY", "SITE"] as const, ...rows]
    .map(([name, verifiedBy, site]) => `${name.padEnd(19)}${verifiedBy.padEnd(26)}${site}`)
    .join("\n");
}

function proof({ signature, signatureMayBeAbsent }: OfficialImage): string {
  if (!signature) return "checksum";
  return signatureMayBeAbsent ? "signature, if published" : "signature";
}
