import { failedModulesStep } from "../bootstrap/failed-modules";
import { ownSteps } from "../bootstrap/own-steps";
import { packagesStep, proxyStep, upgradeAll } from "../bootstrap/packages";
import { bootstrapScript } from "../bootstrap/script";
import { sshdExtrasStep, sshdStep } from "../bootstrap/sshd";
import { trustCacheStep } from "../bootstrap/trust-cache";
import { rootStep, shellsStep } from "../bootstrap/users";
import type { Guest, GuestSetup } from "../guest";
import { perSettings } from "../per-settings";
import { changeShell, lockRoot, sshdService } from "./access";
import { freebsdCloudConfig } from "./cloud-config";
import { freebsdDataDisks } from "./data-disks";
import { diskStep } from "./disk";
import { networkStep } from "./network";
import { pkg } from "./pkg";
import { resolverStep } from "./resolver";
import { hostnameStep, keyboardStep } from "./system";

const shared = perSettings((settings) => ({
  cloudConfig: freebsdCloudConfig(settings),
  beforeNetwork: [sshdStep(settings, sshdService), rootStep(settings, lockRoot), resolverStep(settings)],
  beforeDisks: [keyboardStep(settings), diskStep(settings), proxyStep(settings, pkg)],
  software: [packagesStep(settings, pkg), shellsStep(settings, changeShell)],
  last: ownSteps(settings, upgradeAll(pkg)),
}));

export function freebsdSetup(guest: Guest): GuestSetup {
  const { cloudConfig, beforeNetwork, beforeDisks, software, last } = shared(guest.settings);
  const disks = freebsdDataDisks(guest);
  const steps = [
    failedModulesStep,
    trustCacheStep,
    ...beforeNetwork,
    hostnameStep(guest),
    networkStep(guest),
    sshdExtrasStep(guest),
    ...beforeDisks,
    disks.mount,
    ...software,
    disks.owners,
    ...last,
  ];
  return { network: { config: "disabled" }, cloudConfig, script: bootstrapScript(guest, steps) };
}
