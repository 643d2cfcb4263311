import type {
  VirtualMachineClone,
  VirtualMachineCloneCustomize,
  VirtualMachineConfig,
} from "@cdktf/provider-vsphere/lib/virtual-machine";
import { TerraformStack } from "cdktf";
import type { Construct } from "constructs";
import { withoutLength } from "../../../templates/links";
import { addressesKey } from "../../guest/addresses";
import { ComputerNames } from "../../guest/windows/computer-names";
import type { WindowsCustomization, WindowsGuest } from "../../guest/windows/customization";
import { InventoryError } from "../../inventory/inventory-error";
import { FINGERPRINT_KEY } from "../../stack-names";
import { singleton } from "../singleton";
import { Blocks } from "../synthesis";
import { literal, literalMap } from "../text/literal";
import type { VmProps } from "./vm-props";

const DEFAULT_KEY_VARIABLE = "windows_product_key";

const namesByStack = new WeakMap<Construct, ComputerNames>();

/** Makes a VM's resource one that vCenter customizes. Its `extra_config` holds what `review` reads of any guest. */
export function withCustomization(
  vm: Construct,
  config: VirtualMachineConfig,
  { customization, fingerprint, host }: WindowsGuest,
  { extraConfig = {} }: VmProps,
): VirtualMachineConfig {
  claimComputerName(vm, customization);
  return {
    ...config,
    clone: config.clone && customizedClone(vm, config.clone, customization),
    extraConfig: { ...literalMap(extraConfig), [FINGERPRINT_KEY]: fingerprint, ...addressesKey(host) },
  };
}

/** A fleet has compared its own VMs. This compares them with the lone VMs and the other fleets of their stack. */
function claimComputerName(vm: Construct, customization: WindowsCustomization): void {
  const stack = TerraformStack.of(vm);
  const names = namesByStack.get(stack) ?? new ComputerNames();
  namesByStack.set(stack, names);
  const message = names.claim(customization, vm.node.path);
  if (message) throw new InventoryError(vm.node.path, [{ message }]);
}

/**
 * Adds the customization to a VM's `clone`, and its variables to the stack. The block is ignored once the VM exists,
 * so no edit replaces the VM, and only a plan that builds it needs the secrets.
 */
function customizedClone(
  scope: Construct,
  clone: VirtualMachineClone,
  windows: WindowsCustomization,
): VirtualMachineClone {
  const { adminPasswordVariable, domain, productKeyVariable } = windows;
  const required = [adminPasswordVariable, domain?.passwordVariable, productKeyVariable].flatMap((name) => name ?? []);
  for (const name of [...required, productKeyVariable ?? DEFAULT_KEY_VARIABLE]) declareSecret(scope, name);
  // With no password vSphere leaves Administrator's blank. So the reason stands in the template's place.
  const templateUuid = required.reduceRight(
    (otherwise, name) =>
      `%{if nonsensitive(var.${name} == "")}none: a new Windows VM needs a secret. Set TF_VAR_${name}%{else}${otherwise}%{endif}`,
    clone.templateUuid,
  );
  return { ...clone, templateUuid, customize: customizeBlock(windows) };
}

function declareSecret(scope: Construct, name: string): void {
  const stack = TerraformStack.of(scope);
  const description = "Needed only by a plan that builds a Windows VM. The state will hold it.";
  const variable = { type: "string", sensitive: true, nullable: false, default: "", description };
  singleton(stack, `netbox-vsphere-${name}`, (id) => new Blocks(stack, id, () => ({ variable: { [name]: variable } })));
}

function customizeBlock(windows: WindowsCustomization): VirtualMachineCloneCustomize {
  const { adapters, domain, firstLogonCommands: commands } = windows;
  const secret = (name: string): string => `\${var.${name}}`;
  // Windows keeps its resolver with an adapter. It belongs with the one that leads out.
  const main =
    adapters.find(({ gateway4, gateway6 }) => gateway4 ?? gateway6) ??
    adapters.find(({ address4, address6 }) => address4 ?? address6) ??
    adapters[0];
  return {
    timeout: windows.timeoutMinutes,
    ipv4Gateway: adapters.find(({ gateway4 }) => gateway4)?.gateway4,
    ipv6Gateway: adapters.find(({ gateway6 }) => gateway6)?.gateway6,
    dnsSuffixList: [...windows.searchDomains],
    networkInterface: adapters.map((adapter) => ({
      ...(adapter.address4 && {
        ipv4Address: withoutLength(adapter.address4),
        ipv4Netmask: lengthOf(adapter.address4),
      }),
      ...(adapter.address6 && {
        ipv6Address: withoutLength(adapter.address6),
        ipv6Netmask: lengthOf(adapter.address6),
      }),
      ...(adapter === main && { dnsServerList: [...windows.nameservers], dnsDomain: windows.dnsDomain }),
    })),
    windowsOptions: {
      computerName: windows.computerName,
      timeZone: windows.timeZoneIndex,
      adminPassword: secret(windows.adminPasswordVariable),
      productKey: secret(windows.productKeyVariable ?? DEFAULT_KEY_VARIABLE),
      workgroup: windows.workgroup,
      joinDomain: domain?.name,
      domainAdminUser: domain && literal(domain.user),
      domainAdminPassword: domain && secret(domain.passwordVariable),
      // The commands wait for a logon.
      ...(commands.length > 0 && { runOnceCommandList: commands.map(literal), autoLogon: true, autoLogonCount: 1 }),
    },
  };
}

function lengthOf(address: string): number {
  return Number(address.split("/")[1]);
}
