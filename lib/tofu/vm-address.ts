export const VM_TYPE = "vsphere_virtual_machine";

export function isVmAddress(address: string): boolean {
  return address.startsWith(`${VM_TYPE}.`);
}

/** A resource's address, from that of one of its instances. */
export function withoutIndex(address: string): string {
  return address.replace(/\[.*\]$/s, "");
}

/** The NetBox id in the address of a fleet's VM or of something that belongs to one, or in one of its guard keys. */
export function vmIdOf(address: string): number | undefined {
  const digits = /(?:^|[._"])vm-(\d+)(?:$|[/_["])/.exec(address)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
