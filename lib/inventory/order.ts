/** By code unit, so that no locale or version of Node changes an order. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** `eth2` before `eth10`, whatever their case. It decides the order of NICs, so it never changes. */
export function compareNaturally(a: string, b: string): number {
  return compareText(naturalKey(a), naturalKey(b)) || compareText(a, b);
}

export function compareIds(a: { readonly id: number }, b: { readonly id: number }): number {
  return a.id - b.id;
}

function naturalKey(text: string): string {
  return text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
}
