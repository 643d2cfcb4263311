import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { App, TerraformStack, Testing } from "cdktf";
import { ImageTemplate, type ImageTemplateProps } from "../../lib/constructs/image-template";
import { resourceOf, vm } from "../support/fleet";
import { hash } from "../support/image-mirror";
import { scratchWith } from "../support/image-scratch";

const hardware = { guestId: "debian11_64Guest", firmware: "efi", scsiType: "pvscsi", hardwareVersion: 19, diskGiB: 10 };

function buildOf(content: string, fields = {}, path = "images/web.ova") {
  const ova = { file: "web.ova", bytes: content.length, digest: `sha256:${hash(content)}` };
  return { [path]: content, [`${path}.json`]: JSON.stringify({ format: 1, name: "web", ova, hardware, ...fields }) };
}

function synthIn(project: string, props: Partial<ImageTemplateProps> = {}) {
  const stack = new TerraformStack(new App({ outdir: join(project, "cdktf.out") }), "fleet");
  const template = new ImageTemplate(stack, "web", { ova: join(project, "images/web.ova"), library: "lib", ...props });
  const json = JSON.parse(Testing.synth(stack));
  return { stack, template, json, item: json.resource.vsphere_content_library_item.web };
}

test("the item is named after its digest, and a new build keeps its address", () => {
  for (const content of ["first", "second"]) {
    expect(synthIn(scratchWith(buildOf(content))).item).toMatchObject({
      name: `web-${hash(content).slice(0, 12)}-${hash("fleet/web").slice(0, 6)}`,
      lifecycle: { create_before_destroy: true, ignore_changes: ["file_url", "description"] },
    });
  }
});

test("two stacks that upload one build give it different names", () => {
  const [app, ova] = [Testing.app(), join(scratchWith(buildOf("ova")), "images/web.ova")];
  const nameIn = (stack: string) =>
    new ImageTemplate(new TerraformStack(app, stack), "web", { ova, library: "lib" }).resource.nameInput;
  expect(nameIn("east")).not.toBe(nameIn("west"));
});

test("the output is the same in every checkout, even one that is reached through a link", () => {
  const linked = join(scratchWith(), "link");
  symlinkSync(scratchWith(buildOf("ova")), linked);
  const { json, item } = synthIn(scratchWith(buildOf("ova")));
  expect(item.file_url).toBe("../../../images/web.ova");
  expect(synthIn(linked).json).toEqual(json);
});

test("paths and library names stay text", () => {
  const project = scratchWith(buildOf("ova", {}, "${x}/web.ova"));
  const { json, item } = synthIn(project, { ova: join(project, "${x}/web.ova"), library: "%{lib}" });
  expect(item.file_url).toBe("../../../$${x}/web.ova");
  expect(Object.values(json.data.vsphere_content_library)).toEqual([{ name: "%%{lib}" }]);
});

test("templates share the lookup of their library, and a library from elsewhere needs none", () => {
  const project = scratchWith(buildOf("ova"));
  const { stack } = synthIn(project);
  new ImageTemplate(stack, "other", { ova: join(project, "images/web.ova"), library: "lib" });
  expect(Object.keys(JSON.parse(Testing.synth(stack)).data.vsphere_content_library)).toEqual(["library_lib"]);

  const { json, item } = synthIn(project, { library: { id: "1234" } });
  expect([item.library_id, json.data]).toEqual(["1234", undefined]);
});

test("a fleet's VM is cloned from the item, with the hardware in the record", () => {
  const ova = join(scratchWith(buildOf("ova")), "images/web.ova");
  const templates = { freebsd14: (scope: any) => new ImageTemplate(scope, "web", { ova, library: "lib" }) };
  expect(resourceOf(vm(1), { templates })).toMatchObject({
    clone: { template_uuid: "${vsphere_content_library_item.web.id}" },
    guest_id: "debian11_64Guest",
    firmware: "efi",
    scsi_type: "pvscsi",
  });
});

test("the record alone gives the same output, with a warning unless there is a URL", () => {
  const project = scratchWith({ "images/web.ova.json": buildOf("ova")["images/web.ova.json"] });
  const warnings = ({ node }: ImageTemplate) => node.metadata.map(({ data }) => data);
  const { json, template } = synthIn(project);
  expect(json).toEqual(synthIn(scratchWith(buildOf("ova"))).json);
  expect(warnings(template)).toEqual([expect.stringContaining("web.ova is not here")]);

  const served = synthIn(project, { url: "https://example.org/web.ova" });
  expect([served.item.file_url, warnings(served.template)]).toEqual(["https://example.org/web.ova", []]);
});

test.each([
  ["no record", { "images/web.ova": "ova" }, {}, "web.ova.json: there is no such file"],
  ["a cut record", { "images/web.ova.json": '{ "format' }, {}, "Cannot read"],
  ["a newer record", buildOf("ova", { format: 2 }), {}, "Upgrade cdktf-netbox-vsphere"],
  ["another build's OVA", { ...buildOf("ova"), "images/web.ova": "longer" }, {}, "has 6 bytes, but"],
  ["a VMDK", buildOf("ova"), { ova: "web.vmdk" }, "is no OVA"],
  ["a signed URL", buildOf("ova"), { url: "https://example.org/web.ova?key=1" }, "no login or query"],
])("%s is refused", (_, files, props, message) => {
  expect(() => synthIn(scratchWith(files), props)).toThrow(message);
});
