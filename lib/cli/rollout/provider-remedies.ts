/** What stops a first plan, in the vSphere provider's words. */
const REMEDIES: readonly (readonly [error: RegExp, remedy: string])[] = [
  [
    /(?:user|password|vsphere_server)\b.* (?:must be provided|is required)|incorrect user name or password|Login failure/i,
    "Check VSPHERE_SERVER, VSPHERE_USER and VSPHERE_PASSWORD.",
  ],
  [/vSphere SOAP client: Post "https:\/\/https?:?\/\//, "Write VSPHERE_SERVER as a host name, with no https://."],
  [
    /vSphere SOAP client: .*certificate signed by unknown authority/,
    "Add vCenter's root certificate to those that this machine trusts or, in a lab, set VSPHERE_ALLOW_UNVERIFIED_SSL=true.",
  ],
  [
    /^error fetching [\w ]+: .*' not found/,
    "Correct that name in NetBox or in your app. `npx netbox-vsphere discover` saves the names that this login can see.",
  ],
];

/** What to do about an error of the provider, if it is a common one. */
export function providerRemedy(error: string): string | undefined {
  return REMEDIES.find(([pattern]) => pattern.test(error))?.[1];
}
