import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type RescueRecipe, writeRescueConfig } from "../../../lib/image/media";
import { sha512Crypt } from "../../../lib/image/media/sha512-crypt";
import { PASSWORD_HASH, rescueRecipe } from "../../support/media-recipes";

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "rescue-"))));
afterEach(() => rmSync(folder, { recursive: true }));

async function write(name: string, recipe: Partial<RescueRecipe> = {}) {
  const { passwordFile } = await writeRescueConfig({ ...rescueRecipe, ...recipe }, { output: join(folder, name) });
  const loaderConf = readFileSync(join(folder, name, "loader.conf"), "utf8");
  return { passwordFile, hash: /rootpwhash="(.*)"/.exec(loaderConf)![1].replaceAll("%", "$") };
}

test("hashes as the specification does", () => {
  expect(sha512Crypt("Hello world!", "$6$saltstring")).toBe(PASSWORD_HASH);
  expect(sha512Crypt("Hello world!", "$6$rounds=10000$saltstringsaltstring")).toBe(
    "$6$rounds=10000$saltstringsaltst$OW1/O6BYHV6BcXZu8QVeXbDWra3Oeqh0sbHbbMCVNSnCM/UrjmM0Dp8vOuZeHBy/YTBmSK6H9qs/y3RnOaw5v.",
  );
});

test("each configuration gets a password of its own, which only its owner can read", async () => {
  const [first, second] = [await write("first"), await write("second")];
  const password = readFileSync(first.passwordFile!, "utf8").trim();
  expect(sha512Crypt(password, first.hash)).toBe(first.hash);
  expect(readFileSync(second.passwordFile!, "utf8")).not.toContain(password);
  expect(statSync(first.passwordFile!).mode & 0o777).toBe(0o600);
  expect(readdirSync(join(folder, "first"))).toEqual(["interfaces.conf", "loader.conf"]);
});

test("a given hash is used, and no password is written", async () => {
  expect(await write("conf", { rootPasswordHash: PASSWORD_HASH })).toEqual({ hash: PASSWORD_HASH });
  expect(readdirSync(folder)).toEqual(["conf"]);
});

test("a refused second run keeps the first one's password", async () => {
  const { passwordFile } = await write("conf");
  const password = readFileSync(passwordFile!, "utf8");
  await expect(write("conf")).rejects.toThrow("something is in the way");
  expect(readFileSync(passwordFile!, "utf8")).toBe(password);
});

test.each<[string, Partial<RescueRecipe>, string]>([
  ["the default password under any salt", { rootPasswordHash: sha512Crypt("mfsroot", "$6$other") }, "default password"],
  ["an empty hash", { rootPasswordHash: "" }, "must be a SHA-512 hash"],
  ["a host name that the shell would run", { hostname: "`id`" }, "hostname: must be a host name"],
  ["a name as name server", { nameservers: ["dns.example.org"] }, "nameservers.0: must be an IP address"],
  [
    "a VM without an address",
    { host: { ...rescueRecipe.host, interfaces: [{ name: "vmx0", mac: "00:50:56:00:00:01" }] } },
    "Rescue of db1: 1 problem\n  host: has no address",
  ],
])("refuses %s", async (_, recipe, message) => {
  await expect(write("conf", recipe)).rejects.toThrow(message);
  expect(readdirSync(folder)).toEqual([]);
});
