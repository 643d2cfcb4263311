import { join } from "node:path";
import { run } from "../../../rig/run";
import { describeWithProviders } from "../../support/providers";

describeWithProviders("npm run demo", () => {
  test("builds the example's VMs and lists them", async () => {
    const options = { cwd: join(__dirname, "..", "..", ".."), env: { INVENTORY: undefined } };
    const listing = await run("npm", ["run", "--silent", "demo"], options);

    expect(listing.match(/^\S+(?= \(poweredOn)/gm)).toEqual([
      "310-web1.example.org",
      "320-db1.example.org",
      "330-ns1.example.org",
    ]);
    expect(listing).toContain("Hard disk 2: 100 GiB on my-datastore");
  });
});
