const OPTION = String.raw`[a-z\d-]+(?:="(?:[^"\\]|\\.)*")?`;
const KEY_LINE = new RegExp(
  String.raw`^(?:${OPTION}(?:,${OPTION})* +)??((?:ssh|ecdsa|sk)-[\w@.-]+)[ \t]+([a-z\d+/]+={0,2})(?:[ \t].*)?$`,
  "i",
);
const MIN_RSA_BYTES = 256;

/** For each type, the lengths of the fields that follow its name; 0 where it varies. */
const FIELD_LENGTHS = new Map([
  ["ssh-ed25519", [32]],
  ["ssh-rsa", [0, 0]],
  ["ecdsa-sha2-nistp256", [8, 65]],
  ["ecdsa-sha2-nistp384", [8, 97]],
  ["ecdsa-sha2-nistp521", [8, 133]],
  ["sk-ssh-ed25519@openssh.com", [32, 0]],
  ["sk-ecdsa-sha2-nistp256@openssh.com", [8, 65, 0]],
]);

/** What is wrong with a line of `authorized_keys`, if anything. The answer never quotes it: it may be a secret. */
export function sshKeyProblem(line: string): string | undefined {
  const [, type, base64 = ""] = (!/(?!\t)\p{Cc}/u.test(line) && KEY_LINE.exec(line)) || [];
  if (!type) return 'is not one OpenSSH public key. Give the line of a .pub file, such as "ssh-ed25519 AAAA... name".';
  const lengths = FIELD_LENGTHS.get(type);
  if (!lengths) return "is of a type that sshd does not accept. Make a key with `ssh-keygen -t ed25519`.";

  const [name, ...fields] = base64.length % 4 === 0 ? splitFields(Buffer.from(base64, "base64")) : [];
  const isWhole =
    name?.toString() === type &&
    fields.length === lengths.length &&
    fields.every((field, index) => !lengths[index] || field.length === lengths[index]);
  if (!isWhole) return "is a damaged or shortened public key. Copy the whole line from its .pub file again.";
  if (type === "ssh-rsa" && (fields[1]?.length ?? 0) < MIN_RSA_BYTES) {
    return "is an RSA key of under 2048 bits, which some guests refuse. Make a key with `ssh-keygen -t ed25519`.";
  }
  return undefined;
}

/** The length-prefixed strings of RFC 4251, or none if they do not fill the blob exactly. */
function splitFields(blob: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  let offset = 0;
  while (offset + 4 <= blob.length) {
    const start = offset + 4;
    offset = start + blob.readUInt32BE(offset);
    fields.push(blob.subarray(start, offset));
  }
  return offset === blob.length ? fields : [];
}
