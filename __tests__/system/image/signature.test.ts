import { obtainSource, resolveSource } from "../../../lib/image/source/source";
import { hash, Mirror } from "../../support/image-mirror";
import { scratchWith } from "../../support/image-scratch";
import { signWithNewKey } from "../../support/image-signer";

const FOLDER = "/releases/noble/release";
const FILE = "ubuntu-24.04-server-cloudimg-amd64.img";
const listOf = (content: string) => `${hash(content)} *${FILE}\n`;

let project: Awaited<ReturnType<typeof signWithNewKey>>;
let stranger: typeof project;
let mirror: Mirror;

beforeAll(async () => ([project, stranger] = await Promise.all([listOf("disk"), listOf("disk")].map(signWithNewKey))));
beforeEach(async () => {
  mirror = await Mirror.start({ "/keys": project.keys + stranger.keys });
  publish({ [FILE]: "disk", SHA256SUMS: listOf("disk"), "SHA256SUMS.gpg": project.detached });
});
afterEach(() => mirror.stop());

function publish(files: Record<string, string>) {
  for (const [name, content] of Object.entries(files)) mirror.files[`${FOLDER}/${name}`] = content;
}

function obtain(recipe = {}) {
  const signature = { keys: `${mirror.url}/keys`, fingerprints: [project.fingerprint] };
  const source = resolveSource({ source: "ubuntu-24.04", mirror: mirror.url, signature, ...recipe });
  return obtainSource(source, { cacheFolder: scratchWith(), allowUnverified: true });
}

async function expectRefusal(message: string, recipe = {}) {
  await expect(obtain(recipe)).rejects.toThrow(message);
  expect(mirror.rangesOf(`${FOLDER}/${FILE}`)).toEqual([]);
}

test("a detached signature is verified, and its signer recorded", async () => {
  expect(await obtain()).toMatchObject({ verifiedBy: "signature", signer: project.fingerprint });
});

test("a list that changed after it was signed is refused", async () => {
  publish({ [FILE]: "other", SHA256SUMS: listOf("other") });
  await expectRefusal("is not accepted, so nothing was used");
});

test("a good signature by another key of the keyring is refused", async () => {
  publish({ "SHA256SUMS.gpg": stranger.detached });
  await expectRefusal(`it was made by key ${stranger.fingerprint}`);
});

test("the catalogue's signer still counts when only the keys come from elsewhere", async () => {
  await expectRefusal("not by D2EB44626FDDC30B513D5BB71A5D6C4C7DB87C81", { signature: { keys: `${mirror.url}/keys` } });
});

test("a mirror that lacks the signature is refused", async () => {
  mirror.statuses[`${FOLDER}/SHA256SUMS.gpg`] = [404];
  await expectRefusal("SHA256SUMS.gpg does not exist");
});

test("an error page in place of the keys is named", async () => {
  mirror.files["/keys"] = "<html>Sign in</html>";
  await expectRefusal("holds no OpenPGP public key");
});

test("a file that differs from its signed checksum is refused", async () => {
  publish({ [FILE]: "other" });
  await expect(obtain()).rejects.toThrow("does not match its checksum");
});

test("Rocky's signature, which may be absent, must hold where it is published", async () => {
  const list = "/10/images/x86_64/Rocky-10-GenericCloud-Base.latest.x86_64.qcow2.CHECKSUM";
  Object.assign(mirror.files, {
    [list]: listOf("disk"),
    [`${list}.asc`]: stranger.detached,
    "/RPM-GPG-KEY-Rocky-10": stranger.keys,
  });
  await expectRefusal("not by FC226859C0860BF0DDB95B085B106C736FEDFC85", { source: "rocky-10", signature: undefined });
});

describe("a clearsigned list, as FreeBSD's is,", () => {
  const recipeWith = (list: string) => ((mirror.files["/list.asc"] = list), { checksum: `${mirror.url}/list.asc` });

  test("is verified", async () => {
    expect(await obtain(recipeWith(project.clearsigned))).toMatchObject({ verifiedBy: "signature" });
  });

  test("is refused if it was edited, or is not signed", async () => {
    await expectRefusal("is not accepted", recipeWith(project.clearsigned.replace(hash("disk"), hash("other"))));
    await expectRefusal("is not accepted", recipeWith(listOf("disk")));
  });

  test("counts only for the lines that are signed", async () => {
    publish({ [FILE]: "other" });
    await expect(obtain(recipeWith(listOf("other") + project.clearsigned))).rejects.toThrow("does not match");
  });
});
