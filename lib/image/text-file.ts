import { UserError } from "../user-error";

/** Decodes UTF-8, or UTF-16 that says so, and gives it Unix line ends. */
export function decodeText(bytes: Buffer, origin: string): string {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch (cause) {
    throw new UserError(`${origin} is not UTF-8 text. Save it as UTF-8.`, { cause });
  }
}
