import { failedModulesStep } from "../bootstrap/failed-modules";
import { ownSteps } from "../bootstrap/own-steps";
import { packagesStep, proxyStep, upgradeAll } from "../bootstrap/packages";
import { bootstrapScript, step } from "../bootstrap/script";
import { sshdExtrasStep, sshdStep } from "../bootstrap/sshd";
import { trustCacheStep } from "../bootstrap/trust-cache";
import { rootStep, shellsStep } from "../bootstrap/users";
import { cloudUser, portableCloudConfig } from "../cloud-config";
import type { CloudConfig, Guest, GuestSetup } from "../guest";
import { perSettings } from "../per-settings";
import type { GuestSettings, GuestUser } from "../settings";
import { changeShell, lockRoot, sshdService } from "./access";
import { linuxDataDisks } from "./data-disks";
import type { Distribution } from "./distribution";
import { networkCheckStep } from "./network-check";
import { networkConfig } from "./network-config";
import { networkManagerStep } from "./network-manager";
import { toVersion1 } from "./network-version1";

export function linuxSetup(distribution: Distribution): (guest: Guest) => GuestSetup {
  const { packageManager, usesNetworkManager } = distribution;
  const shared = perSettings((settings) => ({
    cloudConfig: linuxCloudConfig(settings, distribution),
    beforeNetwork: [sshdStep(settings, sshdService(settings, distribution)), rootStep(settings, lockRoot)],
    proxy: proxyStep(settings, packageManager),
    software: [
      packagesStep(settings, packageManager),
      settings.keyboard ? step("keyboard", distribution.setKeyboard(settings.keyboard)) : undefined,
      settings.locale ? step("locale", distribution.setLocale(settings.locale)) : undefined,
      shellsStep(settings, changeShell),
    ],
    last: ownSteps(settings, upgradeAll(packageManager)),
  }));

  return (guest) => {
    const { cloudConfig, beforeNetwork, proxy, software, last } = shared(guest.settings);
    const disks = linuxDataDisks(guest, distribution);
    const steps = [
      failedModulesStep,
      trustCacheStep,
      ...beforeNetwork,
      usesNetworkManager ? networkManagerStep(guest) : undefined,
      networkCheckStep(guest),
      sshdExtrasStep(guest),
      proxy,
      disks.mount,
      ...software,
      disks.owners,
      ...last,
    ];
    const network = networkConfig(guest, distribution);
    return {
      network: usesNetworkManager ? toVersion1(network) : network,
      cloudConfig,
      script: bootstrapScript(guest, steps),
    };
  };
}

function linuxCloudConfig(settings: GuestSettings, { ntp }: Distribution): CloudConfig {
  return {
    manage_etc_hosts: "localhost",
    users: settings.users?.map((user) => linuxUser(user, settings)),
    // Left to itself, the module sets en_US.UTF-8, which fails on Debian. Older schemas take no boolean here.
    locale: "false",
    // sshd starts well before the script runs.
    ssh_pwauth: settings.sshd?.passwordAuthentication ?? false,
    // Otherwise plugging in a NIC rewrites the network from the metadata of the first boot.
    updates: { network: { when: ["boot-new-instance"] } },
    ...portableCloudConfig(settings, ntp),
  };
}

/**
 * useradd refuses a user whose name a group already has, as `admin` does on Ubuntu, unless told to use that group.
 * cloud-init creates the group where it is missing, but only if `groups` is not empty.
 */
function linuxUser(user: GuestUser, settings: GuestSettings): CloudConfig {
  const groups = [...new Set([user.name, ...(user.groups ?? [])])];
  return { ...cloudUser({ ...user, groups }, settings, "/bin/bash"), primary_group: user.name };
}
