// The labels that vCenter gives a VM's devices, and that sync tools copy into NetBox.

/** The N of `Hard disk N`. */
export function hardDiskNumber(name = ""): number | undefined {
  return numberIn(/^hard disk (\d+)$/i, name);
}

/** The N of `Network adapter N`, or of netbox-sync's `vNIC N (port group)`. */
export function adapterNumber(name = ""): number | undefined {
  return numberIn(/^(?:network adapter|vnic) (\d+)(?:$| \()/i, name);
}

function numberIn(pattern: RegExp, text: string): number | undefined {
  return Number(pattern.exec(text)?.[1]) || undefined;
}
