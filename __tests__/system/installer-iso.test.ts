import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import { isoCommand } from "../../lib/cli/image/iso";
import { digestOf, hexOf } from "../../lib/image/download/digest";
import { buildInstallerIso, renderInstallerConfig } from "../../lib/image/media";
import { readIsoFile } from "../../lib/image/media/iso-contents";
import { run } from "../../rig/run";
import { makeInstallerIso, makeMfsbsdIso } from "../support/freebsd-iso";
import { ufsRecipe } from "../support/media-recipes";
import { runCommand } from "../support/run-command";

let folder: string;
beforeAll(async () => void (folder = await mkdtemp(join(tmpdir(), "installer-"))));
afterAll(() => rm(folder, { recursive: true, force: true }));

async function clearsign(text: string) {
  const home = await mkdtemp(join(folder, "gpg-"));
  const gpg = (args: string[], input?: string) => run("gpg", ["--homedir", home, "--batch", ...args], { input });
  try {
    await gpg(["--passphrase", "", "--quick-generate-key", "Test key", "ed25519"]);
    const fingerprint = /^fpr:+(\w+)/m.exec(await gpg(["--list-keys", "--with-colons"]))![1];
    return { signed: await gpg(["--clearsign"], text), keys: await gpg(["--export", "--armor"]), fingerprint };
  } finally {
    await run("gpgconf", ["--homedir", home, "--kill", "gpg-agent"]);
  }
}

test("remasters a signed release from a mirror's archive", async () => {
  const { path } = await makeInstallerIso(folder);
  const name = "FreeBSD-14.5-RELEASE-amd64-disc1.iso";
  const { signed, keys, fingerprint } = await clearsign(`SHA256 (${name}) = ${hexOf(await digestOf(path))}\n`);
  const files: Record<string, string | Buffer> = {
    [`/old-releases/amd64/amd64/ISO-IMAGES/14.5/${name}`]: await readFile(path),
    "/sums.asc": signed,
    "/keys": keys,
  };
  const server = createServer(({ url = "" }, reply) => reply.writeHead(url in files ? 200 : 404).end(files[url]));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const mirror = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const [recipe, output] = [join(folder, "recipe.yaml"), join(folder, "out", "ufs.iso")];
  await writeFile(recipe, stringify(ufsRecipe));
  const remaster = (...flags: string[]) =>
    runCommand(
      isoCommand(),
      ...["freebsd-14.5", "--recipe", recipe, "--out", output, "--cache", join(folder, "cache"), "--json"],
      ...["--mirror", mirror, "--checksum", `${mirror}/sums.asc`, "--keys", `${mirror}/keys`, ...flags],
    );

  try {
    await expect(remaster()).rejects.toThrow(/signature .* is not accepted/);
    expect(existsSync(output)).toBe(false);

    const { stdout, stderr } = await remaster("--fingerprint", fingerprint);
    const digest = await digestOf(output);
    expect(JSON.parse(stdout)).toEqual({ path: output, digest });
    expect(stderr).toContain(`image build ${output} --os freebsd --checksum ${digest}`);
    expect(await readIsoFile(output, "/etc/installerconfig")).toBe(renderInstallerConfig(ufsRecipe));
  } finally {
    server.close().closeAllConnections();
  }
});

test("--print needs no ISO", async () => {
  expect((await runCommand(isoCommand(), "--print")).stdout).toBe(renderInstallerConfig({}));
});

describe("checks the ISO", () => {
  const build = (source: string, recipe = {}, allowUnverified = true) =>
    buildInstallerIso(recipe, { source, output: join(folder, "checked.iso"), allowUnverified });

  test("for a checksum", async () => {
    await expect(build((await makeInstallerIso(folder)).path, {}, false)).rejects.toThrow("has no checksum");
  });

  test("for bsdinstall", async () => {
    await expect(build((await makeMfsbsdIso(folder)).path)).rejects.toThrow("has no bsdinstall");
  });

  test("for every set that it cannot fetch", async () => {
    const { path } = await makeInstallerIso(folder, { "usr/freebsd-dist/base.txz": undefined });
    await expect(build(path, { distributions: ["src"] })).rejects.toThrow("lacks base.txz, src.txz");
    await expect(build(path, { distributionSite: "https://mirror.example.org/15.1" })).resolves.toHaveProperty("path");
  });
});
