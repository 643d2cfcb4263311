import type { WindowsCustomization } from "../../guest/windows/customization";

/** The rows that `show` prints for what vCenter is told about a Windows VM. */
export function windowsFacts(windows: WindowsCustomization): [label: string, value: string | undefined][] {
  const { domain, productKeyVariable } = windows;
  return [
    ["Computer name", windows.computerName],
    ["DNS domain", windows.dnsDomain],
    ["Workgroup", windows.workgroup],
    ["Joins", domain && `${domain.name} as ${domain.user}, with the password in TF_VAR_${domain.passwordVariable}`],
    ["Administrator", `has the password in TF_VAR_${windows.adminPasswordVariable}`],
    ["Product key", productKeyVariable && `in TF_VAR_${productKeyVariable}`],
    ["Time zone", `${windows.timeZone} (index ${windows.timeZoneIndex})`],
    ["Name servers", windows.nameservers.join(", ")],
    ["Search domains", windows.searchDomains.join(", ")],
    ...windows.firstLogonCommands.map((command): [string, string] => ["At first logon", command]),
    ...windows.leftOut.map((what): [string, string] => ["Left to you", what]),
    ["Not for Windows", windows.unusedSettings.join(", ")],
  ];
}
