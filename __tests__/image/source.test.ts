import { officialImages } from "../../lib/image/source/catalogue";
import { obtainSource, resolveSource } from "../../lib/image/source/source";
import { hash, Mirror } from "../support/image-mirror";
import { scratchWith } from "../support/image-scratch";

describe("an official image", () => {
  const freebsd = "VM-IMAGES/14.5-RELEASE/amd64/Latest/FreeBSD-14.5-RELEASE-amd64-BASIC-CLOUDINIT-zfs.qcow2.xz";

  test("of FreeBSD is sought at the download site, then in the archive, and is signed", () => {
    expect(resolveSource({ source: "freebsd-14.5-zfs" })).toMatchObject({
      locations: [
        `https://download.freebsd.org/releases/${freebsd}`,
        `https://archive.freebsd.org/old-releases/${freebsd}`,
      ],
      checksum: "https://www.freebsd.org/releases/14.5R/checksums/CHECKSUM.SHA256-FreeBSD-14.5-RELEASE-amd64-vm.asc",
      signature: { fingerprints: ["82563B84D0620EDC0DFB86413897F2E22E65AD3F"] },
    });
  });

  test.each([
    ["freebsd-14.2-ufs", "FreeBSD-14.2-RELEASE-amd64-BASIC-CLOUDINIT.ufs.qcow2.xz"],
    ["FreeBSD-16.0-ufs", "FreeBSD-16.0-RELEASE-amd64-BASIC-CLOUDINIT-ufs.qcow2.xz"],
    ["ubuntu-24.04", "ubuntu-24.04-server-cloudimg-amd64.img"],
    ["debian-13", "debian-13-generic-amd64.qcow2"],
    ["rocky-9", "Rocky-9-GenericCloud-Base.latest.x86_64.qcow2"],
  ])("%s is the file %s", (source, fileName) => {
    expect(resolveSource({ source })).toMatchObject({ name: source.toLowerCase(), fileName });
  });

  test("is fetched only over TLS, and each signature is tied to a key", () => {
    for (const { locations, checksum, signature } of officialImages()) {
      for (const url of [...locations, checksum, signature?.keys ?? checksum]) expect(url).toMatch(/^https:/);
      if (signature) expect(signature.fingerprints).toEqual([expect.stringMatching(/^[\dA-F]{40}$/)]);
    }
  });

  test("keeps its signer when the keys or the list are copies, and needs none with a digest", () => {
    const signatureWith = (rest: object) => resolveSource({ source: "ubuntu-24.04", ...rest }).signature;
    const fingerprints = ["D2EB44626FDDC30B513D5BB71A5D6C4C7DB87C81"];
    expect(signatureWith({ signature: { keys: "k" } })).toEqual({
      keys: "k",
      location: expect.stringMatching(/SHA256SUMS\.gpg$/),
      fingerprints,
    });
    expect(signatureWith({ checksum: "list", signature: { keys: "k" } })).toEqual({ keys: "k", fingerprints });
    expect(signatureWith({ checksum: hash("x") })).toBeUndefined();
  });

  describe("at a mirror", () => {
    let mirror: Mirror;
    beforeEach(async () => (mirror = await Mirror.start()));
    afterEach(() => mirror.stop());
    const obtain = (source: string, rest = {}) =>
      obtainSource(resolveSource({ source, mirror: `${mirror.url}/`, ...rest }), { cacheFolder: scratchWith() });

    test("is found in the archive after its end of life", async () => {
      mirror.files[`/old-releases/${freebsd}`] = "disk";
      const { location } = await obtain("freebsd-14.5-zfs", { checksum: hash("disk") });
      expect(location).toBe(`${mirror.url}/old-releases/${freebsd}`);
    });

    test("that is nowhere has every place named", async () => {
      await expect(obtain("freebsd-14.5-zfs", { checksum: hash("disk") })).rejects.toThrow(
        /\/releases\/.* does not exist.*\n.*\/old-releases\/.* does not exist/,
      );
    });

    test("of Debian is checked against SHA512SUMS", async () => {
      mirror.files["/trixie/latest/debian-13-generic-amd64.qcow2"] = "disk";
      mirror.files["/trixie/latest/SHA512SUMS"] = `${hash("disk", "sha512")}  debian-13-generic-amd64.qcow2\n`;
      expect(await obtain("debian-13")).toMatchObject({ digest: `sha512:${hash("disk", "sha512")}` });
    });

    test("of Rocky is recorded as unsigned where no signature is published", async () => {
      const file = "Rocky-9-GenericCloud-Base.latest.x86_64.qcow2";
      mirror.files[`/9/images/x86_64/${file}`] = "disk";
      mirror.files[`/9/images/x86_64/${file}.CHECKSUM`] = `SHA256 (${file}) = ${hash("disk")}\n`;
      expect(await obtain("rocky-9")).toMatchObject({ verifiedBy: "checksum" });
    });
  });
});

test.each([
  ["out/FreeBSD-14.3-RELEASE-amd64.raw.xz", { name: "FreeBSD-14.3-RELEASE-amd64", os: "freebsd", osVersion: "14.3" }],
  ["https://example.org/a/my%20ubuntu.qcow2?x=1", { name: "my-ubuntu", os: "ubuntu" }],
  ["./_debian", { name: "debian", os: "debian" }],
])("the name of %s says what it is", (source, expected) => {
  expect(resolveSource({ source })).toMatchObject({ ...expected, locations: [source] });
});

test.each([
  [{ source: "ubunto-24.04" }, "Did you mean ubuntu-24.04?"],
  [{ source: "freebsd-14.5" }, "Did you mean freebsd-14.5-zfs?"],
  [{ source: "freebsd-13.5-ufs" }, "Make an installer with `image iso`"],
  [{ source: "debian-13", os: "rocky" }, "debian-13 is debian 13"],
  [{ source: "disk.qcow2" }, "Say which OS disk.qcow2 holds"],
  [{ source: "debian.qcow2", mirror: "https://example.org" }, "A mirror serves only official images"],
  [{ source: "debian.qcow2", signature: { location: "s.asc" } }, "--keys"],
] as const)("%j is refused", (recipe, message) => {
  expect(() => resolveSource(recipe)).toThrow(message);
});
