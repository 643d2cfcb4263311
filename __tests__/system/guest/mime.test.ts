import { literal } from "../../../lib/constructs/text/literal";
import { mimeBoundary, mimeUserData } from "../../../lib/guest/mime";
import { Workspace } from "../../../rig/tofu";
import { ELABORATE_SETTINGS, renderGuest } from "../../support/guests";
import { describeWithProviders } from "../../support/providers";

describeWithProviders("user data rendered in Node", () => {
  test("is byte for byte what the cloudinit provider renders", async () => {
    const { parts } = renderGuest({ ...ELABORATE_SETTINGS, commands: ["echo '\n--MIMEBOUNDARY\n'"] }).payload;
    const part = parts.map(({ contentType, filename, content }) => ({
      content_type: contentType,
      filename,
      content: literal(content),
    }));
    const workspace = await Workspace.create();
    try {
      await workspace.writeStack({
        terraform: { required_providers: { cloudinit: { source: "hashicorp/cloudinit" } } },
        data: {
          cloudinit_config: { guest: { gzip: false, base64_encode: false, boundary: mimeBoundary(parts), part } },
        },
        output: { rendered: { value: "${data.cloudinit_config.guest.rendered}" } },
      });
      await workspace.apply();
      expect(await workspace.outputs()).toEqual({ rendered: mimeUserData(parts) });
    } finally {
      await workspace.dispose();
    }
  });
});
