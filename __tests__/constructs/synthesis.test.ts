import { readFileSync } from "node:fs";
import { join } from "node:path";
import { TerraformStack, TerraformVariable, Testing } from "cdktf";
import fc from "fast-check";
import { FleetStack } from "../../lib";
import { context, disks, nic, propsOf, vm } from "../support/fleet";

const anyVm = fc.record({
  status: fc.constantFrom("active", "staged", "offline", "decommissioning", "planned"),
  folder: fc.constantFrom(undefined, "a", "a/b"),
  tags: fc.subarray(["web", "${db}"]),
  dataDisks: fc.nat(3),
  nics: fc.integer({ min: 1, max: 3 }),
  origin: fc.constantFrom("built", "built", "adopted", "looped", "forgotten"),
  note: fc.constantFrom("none", "text", "token"),
});

test("the fast way writes the JSON that cdktf's own pass gives", () => {
  const property = fc.property(fc.array(anyVm, { maxLength: 6 }), fc.boolean(), (vms, inline) => {
    const records = vms.map(({ status, folder, tags, dataDisks, nics }, index) => {
      const ids = (count: number) => Array.from({ length: count }, (_, at) => (index + 1) * 10 + at);
      return vm(index + 1, {
        status,
        tags,
        ...context({ vmware_folder: folder }),
        ...disks(Object.fromEntries(ids(dataDisks + 1).map((id) => [id, 10]))),
        interfaces: Object.fromEntries(ids(nics).map((id, at) => [id, nic(`vmx${at}`)])),
      });
    });
    const idsOf = (kind: string) => vms.flatMap(({ origin }, index) => (origin === kind ? [index + 1] : []));
    const app = Testing.app();
    const stack = new FleetStack(app, "fleet", {
      ...propsOf(records),
      userData: inline ? "inline" : "cloudinit_config",
      vsphereTags: { category: "NetBox" },
      adopt: idsOf("adopted"),
      fromLoop: { vms: idsOf("looped") },
      forget: idsOf("forgotten"),
      customize: (made, { id }) => {
        const { note } = vms[id - 1]!;
        if (note === "text") made.resource.annotation = "by hand";
        if (note === "token") made.resource.annotation = `for ${new TerraformVariable(made, "owner", {}).stringValue}`;
      },
    });
    app.synth();

    const written = JSON.parse(readFileSync(join(app.outdir, "stacks/fleet/cdk.tf.json"), "utf8"));
    expect(written).toEqual(JSON.parse(JSON.stringify(TerraformStack.prototype.toTerraform.call(stack))));
  });
  fc.assert(property, { seed: 11, numRuns: 25 });
});
