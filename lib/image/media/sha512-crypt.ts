import { createHash } from "node:crypto";

const ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const DEFAULT_ROUNDS = 5000;

/**
 * crypt(3) for `$6$` hashes, by Ulrich Drepper's specification. `setting` is a hash or its start, `$6$salt`, so a
 * password matches a hash if this gives that hash back.
 */
export function sha512Crypt(password: string, setting: string): string {
  const [prefix = "", rounds = DEFAULT_ROUNDS, saltText = ""] =
    /^\$6\$(?:rounds=(\d+)\$)?([^$]{0,16})/.exec(setting) ?? [];
  const [key, salt] = [Buffer.from(password), Buffer.from(saltText)];

  const alternate = sha512([key, salt, key]);
  const byLengthBits = [...key.length.toString(2)].reverse().map((bit) => (bit === "1" ? alternate : key));
  let digest = sha512([key, salt, Buffer.alloc(key.length, alternate), ...byLengthBits]);

  const keyBytes = Buffer.alloc(key.length, sha512(Array<Buffer>(key.length).fill(key)));
  const saltBytes = Buffer.alloc(salt.length, sha512(Array<Buffer>(16 + digest.readUInt8(0)).fill(salt)));
  for (let round = 0; round < Number(rounds); round++) {
    const [first, last] = round % 2 ? [keyBytes, digest] : [digest, keyBytes];
    digest = sha512([first, ...(round % 3 ? [saltBytes] : []), ...(round % 7 ? [keyBytes] : []), last]);
  }
  return `${prefix}$${encode(digest)}`;
}

function sha512(parts: readonly Buffer[]): Buffer {
  return createHash("sha512").update(Buffer.concat(parts)).digest();
}

/** crypt's own base 64: a byte from each third of the digest at a time, in rotating order, low bits first. */
function encode(digest: Buffer): string {
  const digits = (value: number, count: number): string =>
    Array.from({ length: count }, (_, index) => ALPHABET.charAt((value >> (6 * index)) & 63)).join("");
  const groups = Array.from({ length: 21 }, (_, group) => {
    const byte = (place: number): number => digest.readUInt8(group + 21 * ((group + place) % 3));
    return digits((byte(0) << 16) | (byte(1) << 8) | byte(2), 4);
  });
  return groups.join("") + digits(digest.readUInt8(63), 2);
}
