import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { parseInventory } from "../../../lib";
import { Workspace } from "../../../rig/tofu";
import { awkwardText } from "../../support/awkward-text";
import { nic, stackOf, synth, vm, type Props } from "../../support/fleet";
import { Lab } from "../../support/lab";
import { describeWithProviders } from "../../support/providers";

// One run of OpenTofu takes all the samples at once.
const samples = (count: number) => fc.sample(awkwardText, count).map((text) => `<${text}>`);
const CARRIAGE_RETURNS = ["\r${x}", "$\r%{x}", "$$\r$${x}", "\r\r\n${x}"];

const settingsFrom = (texts: string[], key = (text: string) => `key${text}`): Props => ({
  perVm: ({ id }) => {
    const text = texts[id - 1]!;
    return { note: text, extraConfig: { [key(text)]: text }, guest: { commands: [`echo ${text}`] } };
  },
  options: { conventions: { name: ({ id }) => `${id}${texts[id - 1]!.replace(/[\n\r\t]/g, " ")}` } },
});
const decoded = (name: string) => name.replace(/%(25|2f|5c)/g, decodeURIComponent);

test("any text comes through OpenTofu as it went in", async () => {
  const texts = [...CARRIAGE_RETURNS, ...samples(150)];
  const [records, props] = [texts.map((_, index) => vm(index + 1)), settingsFrom(texts)];
  const { resource, data, variable } = synth(records, props);
  const value = records.map(({ id }) => {
    const { name, annotation, extra_config } = resource.vsphere_virtual_machine[`vm-${id}`];
    const own = Object.entries(extra_config).filter(([key]) => key.startsWith("key"));
    const parts = data.cloudinit_config[`vm-${id}`].part.map(({ content }: any) => content);
    return { name, annotation, extra: Object.fromEntries(own), parts };
  });

  const workspace = await Workspace.create({ providers: false });
  await workspace.writeStack({ variable, output: { vms: { value } } });
  await workspace.apply();
  const { vms } = (await workspace.outputs()) as any;
  await workspace.dispose();

  const { fleet } = stackOf(records, props);
  const names = parseInventory(records, props.options).vms.map(({ vsphereName }) => vsphereName);
  expect(vms.map((one: any) => ({ ...one, name: decoded(one.name) }))).toEqual(
    texts.map((text, index) => ({
      name: names[index],
      annotation: text,
      extra: { [`key${text}`]: text },
      parts: fleet.vm(index + 1).payload!.parts.map(({ content }) => content),
    })),
  );
});

describeWithProviders("text on its way to vCenter", () => {
  const lab = Lab.per("test");

  test("arrives unchanged", async () => {
    // The simulator cannot take such text in a key.
    const texts = samples(8);
    const [records, props] = [texts.map((_, index) => vm(index + 1)), settingsFrom(texts, () => "key")];
    await lab.apply(records, props);
    await lab.expectSettled();

    const { fleet } = stackOf(records, props);
    const names = parseInventory(records, props.options).vms.map(({ vsphereName }) => vsphereName);
    for (const [index, found] of (await lab.vcenter.vms()).entries()) {
      const text = texts[index]!;
      expect(decoded(found.name)).toBe(names[index]);
      expect(found).toMatchObject({ annotation: text, extraConfig: { key: text } });
      const userData = gunzipSync(Buffer.from(found.extraConfig["guestinfo.userdata"]!, "base64")).toString();
      for (const { content } of fleet.vm(index + 1).payload!.parts) expect(userData).toContain(content);
    }
    expect.assertions(1 + 8 * (2 + fleet.vm(1).payload!.parts.length));
  });

  test("a name is never a pattern", async () => {
    const { code, text } = await lab.plan([vm(1, { interfaces: { 10: nic("vmx0", "back*") } })]);
    expect(code).toBe(1);
    expect(text).toMatch(/back\\\*.*not found/);
  });
});
