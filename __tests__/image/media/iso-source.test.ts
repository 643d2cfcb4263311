import { locateInstaller } from "../../../lib/image/media/iso-source";

test("a release comes from FreeBSD's site or its archive, with its signed checksums", () => {
  const path = "amd64/amd64/ISO-IMAGES/14.5/FreeBSD-14.5-RELEASE-amd64-disc1.iso";
  expect(locateInstaller({ source: "freebsd-14.5" })).toMatchObject({
    locations: [`https://download.freebsd.org/releases/${path}`, `https://archive.freebsd.org/old-releases/${path}`],
    checksum: "https://www.freebsd.org/releases/14.5R/checksums/CHECKSUM.SHA256-FreeBSD-14.5-RELEASE-amd64.asc",
    signature: { fingerprints: ["82563B84D0620EDC0DFB86413897F2E22E65AD3F"] },
  });
});

test.each([
  ["13.5", "FreeBSD-13.5-RELEASE-amd64-disc1.iso"],
  ["FreeBSD-15.1", "FreeBSD-15.1-RELEASE-amd64-dvd1.iso"],
  ["freebsd-14.5-bootonly", "FreeBSD-14.5-RELEASE-amd64-bootonly.iso"],
])("%s is %s", (source, file) => {
  expect(locateInstaller({ source }).locations[0].split("/").at(-1)).toBe(file);
});

test("a checksum of the user's own is not expected to bear FreeBSD's signature", () => {
  expect(locateInstaller({ source: "freebsd-14.5", checksum: "SUMS" }).signature).toBeUndefined();
});

test.each([
  [{ source: "freebsd-14.5-zfs" }, "is no release such as freebsd-14.5"],
  [{ source: "a.iso", mirror: "https://mirror.example.org" }, "A mirror serves only releases"],
])("refuses %j", (source, message) => {
  expect(() => locateInstaller(source)).toThrow(message);
});
