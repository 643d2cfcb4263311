import { synth, vm } from "../support/fleet";

const note = "${data.vsphere_datastore.mine.id}";
const fleetOf = (size: number) =>
  synth(
    Array.from({ length: size }, (_, index) => vm(index + 1)),
    { perVm: () => ({ note }) },
  );

test("a large stack's VMs read lookups through locals, and are otherwise a small one's", () => {
  const { locals, resource } = fleetOf(40);
  const text = JSON.stringify(resource.vsphere_virtual_machine["vm-1"]);
  expect(text.match(/data\.vsphere_\w+\.\w+/g)).toEqual(["data.vsphere_datastore.mine"]);
  const expanded = text.replace(/local\.(lookup_\w+)/g, (_, name) => locals[name].slice(2, -1));
  expect(JSON.parse(expanded)).toEqual(fleetOf(1).resource.vsphere_virtual_machine["vm-1"]);
});

test("a large stack's scripts stand unescaped in variables", () => {
  const { data, variable } = fleetOf(40);
  const script = (json: any) => json.cloudinit_config["vm-1"].part.at(-1).content;
  expect(script(data)).toBe("${var.vm-1_part_1}");
  expect(variable["vm-1_part_1"].default).toBe(script(fleetOf(1).data).replace(/([$%])\1\{/g, "$1{"));
});
