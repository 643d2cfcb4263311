import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listedDigest } from "../../lib/image/download/digest";
import { obtainVerified } from "../../lib/image/download/verified-file";
import { hash, Mirror } from "../support/image-mirror";
import { scratchWith } from "../support/image-scratch";

const image = Buffer.from(Array.from({ length: 200_000 }, (_, index) => index % 251));
const checksum = hash(image);

let mirror: Mirror;
let cacheFolder: string;
beforeEach(async () => {
  mirror = await Mirror.start({ "/disk.img": image, "/SUMS": `${hash("x")}  other.img\n${checksum} *disk.img\n` });
  cacheFolder = scratchWith();
});
afterEach(() => mirror.stop());

const obtain = (file: object = { checksum }, options = {}) =>
  obtainVerified({ location: `${mirror.url}/disk.img`, ...file }, { cacheFolder, ...options });
const cachedFiles = () =>
  readdirSync(cacheFolder, { recursive: true, encoding: "utf8" }).filter((f) => f.includes("."));

describe("a checksum list", () => {
  test.each([
    ["FreeBSD's", `SHA256 (a.img.xz) = ${hash("x")}\nSHA256 (a.img) = ${checksum}\n`],
    ["Rocky's", `# a.img: 200000 bytes\nSHA256 (a.img) = ${checksum}\n`],
    ["Ubuntu's", `${hash("x")} *aa.img\n${checksum} *a.img\n`],
    ["OpenSSL's", `SHA2-256(./a.img)= ${checksum.toUpperCase()}\r\n`],
    ["a lone digest", `${checksum}\n`],
  ])("is read in the style of %s", (_, list) => {
    expect(listedDigest(list, "a.img")).toBe(`sha256:${checksum}`);
  });

  test("may hold SHA-512, but not MD5", () => {
    expect(listedDigest(`${hash("a", "sha512")}  a.img`, "a.img")).toBe(`sha512:${hash("a", "sha512")}`);
    expect(listedDigest(`${hash("a", "md5")}  a.img`, "a.img")).toBeUndefined();
  });

  test("must name the file", async () => {
    mirror.files["/SUMS"] = `${checksum}  other.img\n`;
    await expect(obtain({ checksum: `${mirror.url}/SUMS` })).rejects.toThrow("no SHA-256 or SHA-512 line for disk.img");
  });
});

test("a download is verified, reports its progress, and is then taken from the cache", async () => {
  const transferred = jest.fn();
  const first = await obtain({ checksum: `${mirror.url}/SUMS` }, { progress: { step: jest.fn(), transferred } });
  expect(first).toMatchObject({ digest: `sha256:${checksum}`, verifiedBy: "checksum" });
  expect(readFileSync(first.path).equals(image)).toBe(true);
  expect(transferred).toHaveBeenLastCalledWith(200_000, 200_000);

  expect((await obtain()).path).toBe(first.path);
  expect(mirror.rangesOf("/disk.img")).toHaveLength(1);
});

test("a damaged file in the cache is fetched again", async () => {
  writeFileSync((await obtain()).path, "rot");
  expect(readFileSync((await obtain()).path).equals(image)).toBe(true);
});

test("a cache that cannot be written to is named", async () => {
  cacheFolder = join(scratchWith({ file: "" }), "file");
  await expect(obtain()).rejects.toThrow("Choose another folder with --cache");
});

test("a wrong checksum is refused, and nothing is kept", async () => {
  await expect(obtain({ checksum: hash("other") })).rejects.toThrow(
    `expected sha256:${hash("other")}\n  found    sha256:${checksum}`,
  );
  expect(cachedFiles()).toEqual([]);
});

test("a local file is checked too", async () => {
  const location = join(scratchWith({ "disk.img": image }), "disk.img");
  expect((await obtain({ location, checksum })).path).toBe(location);
  await expect(obtain({ location, checksum: hash("other") })).rejects.toThrow("does not match its checksum");
  await expect(obtain({ location: `${location}x`, checksum })).rejects.toThrow("there is no such file");
});

test("a file with no checksum is used only when asked for, and a given checksum always counts", async () => {
  await expect(obtain({})).rejects.toThrow("--allow-unverified");
  expect(mirror.requests).toEqual([]);
  expect(await obtain({}, { allowUnverified: true })).toMatchObject({ verifiedBy: "nothing" });
  await expect(obtain({ checksum: hash("other") }, { allowUnverified: true })).rejects.toThrow("does not match");
});

describe("a cut download", () => {
  test("goes on from where it broke off", async () => {
    mirror.cuts["/disk.img"] = [120_000];
    expect((await obtain()).digest).toBe(`sha256:${checksum}`);
    // What was in flight at the cut may be lost, but never asked past.
    const [first, second = "bytes=0-"] = mirror.rangesOf("/disk.img");
    expect(first).toBeUndefined();
    expect(Number(/\d+/.exec(second))).toBeLessThanOrEqual(120_000);
  });

  async function interruptAt(bytes: number) {
    const path = (await obtain()).path;
    writeFileSync(path, "");
    writeFileSync(`${path}.part`, image.subarray(0, bytes));
    mirror.requests.length = 0;
    return `${path}.part`;
  }

  test.each([50_000, 200_000])("is resumed by a later run, at byte %d", async (bytes) => {
    await interruptAt(bytes);
    expect(readFileSync((await obtain()).path).equals(image)).toBe(true);
    expect(mirror.rangesOf("/disk.img")).toEqual([`bytes=${bytes}-`]);
  });

  test("is fetched whole from a server that knows no ranges", async () => {
    await interruptAt(50_000);
    mirror.knowsRanges = false;
    expect(readFileSync((await obtain()).path).equals(image)).toBe(true);
  });

  test("starts afresh if its first part is damaged", async () => {
    writeFileSync(await interruptAt(0), "garbage");
    expect(readFileSync((await obtain()).path).equals(image)).toBe(true);
    expect(mirror.rangesOf("/disk.img")).toEqual(["bytes=7-", undefined]);
  });

  test("is given up when it no longer advances", async () => {
    mirror.cuts["/disk.img"] = [0, 0, 0, 0, 0];
    await expect(obtain()).rejects.toThrow("Run again to resume");
    expect(cachedFiles()).toEqual([expect.stringMatching(/\.part$/)]);
  });
});

test("redirects are followed and a busy server is asked again", async () => {
  mirror.redirects["/latest/disk.img"] = "/disk.img";
  mirror.statuses["/disk.img"] = [503];
  expect((await obtain({ location: `${mirror.url}/latest/disk.img`, checksum })).verifiedBy).toBe("checksum");
});

test("a mirror's login is sent, and shown nowhere", async () => {
  const location = `${mirror.url.replace("//", "//ci:s3cret@")}/disk.img?token=s3cret`;
  const step = jest.fn();
  const failure = await obtain({ location, checksum: hash("other") }, { progress: { step } }).catch(String);
  const file = await obtain({ location, checksum }, { progress: { step } });

  expect(mirror.requests[0].authorization).toBe(`Basic ${btoa("ci:s3cret")}`);
  expect(failure).toContain(`${mirror.url}/disk.img does not match`);
  expect(JSON.stringify([failure, file, step.mock.calls])).not.toContain("s3cret");
});

test.each(["location", "checksum"])("a %s that is no http URL is named without its login", async (field) => {
  const file = { checksum, [field]: "ftp://me:secret@127.0.0.1/file?token=secret" };
  await expect(obtain(file)).rejects.toThrow("Cannot read ftp://127.0.0.1/file: there is no such file.");
});
