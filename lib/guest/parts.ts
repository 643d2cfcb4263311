import { cloudConfigHead } from "../../templates/cloud-config";
import type { CloudConfig, Guest, GuestSetup } from "../../templates/guest";
import { perSettings } from "../../templates/per-settings";
import { yaml } from "../../templates/yaml";
import type { GuestPart } from "./payload";
import { mergeCloudConfig } from "./settings/merge";

const bodies = perSettings(() => new WeakMap<CloudConfig, { merged: CloudConfig; text: string }>());

export function userDataParts(guest: Guest, { cloudConfig, script }: GuestSetup): GuestPart[] {
  const config = {
    contentType: "text/cloud-config",
    filename: "cloud-config.yaml",
    content: cloudConfigText(guest, cloudConfig),
  };
  if (!script) return [config];
  return [config, { contentType: "text/x-shellscript", filename: "bootstrap.sh", content: `${script.toString()}\n` }];
}

/** One part, merged here: between parts, cloud-init lets a later list replace an earlier one. */
function cloudConfigText(guest: Guest, cloudConfig: CloudConfig): string {
  const cache = bodies(guest.settings);
  let body = cache.get(cloudConfig);
  if (!body) {
    const merged = mergeCloudConfig(cloudConfig, guest.settings.cloudConfig ?? {});
    cache.set(cloudConfig, (body = { merged, text: yaml(merged) }));
  }
  return cloudConfigHead(guest, body.merged) + body.text;
}
