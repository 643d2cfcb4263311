export function describeVm({ id, name }: { readonly id: number; readonly name: string }): string {
  return `${name} (VM ${id})`;
}
